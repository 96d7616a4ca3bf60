// SPDX-License-Identifier: GPL-2.0-or-later
#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/lock.h"
#include "sound/device.h"

#define RETRY_MS 500
/* Nothing tells of a card's mixer, nor of a PipeWire that does not answer libpulse. */
#define REVIEW_MS 2000
#define FOREVER (-1)

struct device {
	struct device_config config;
	pthread_t thread;
	int wake; /* an eventfd */
	atomic_bool wanted, ending;

	pthread_mutex_t lock; /* guards the next two, and the use of what is lent */
	struct pcm *lent; /* to the audio thread */
	int fault; /* why it came back */

	/* For the device's thread alone. */
	struct pcm *pcm;
	char name[ROUTE_NAME_SIZE];
	struct route route; /* the latest */
	int reported;

	/* For the audio thread alone. */
	int engine_rate;
	int64_t delay;
};

static void lend(struct device *device, struct pcm *pcm)
{
	pthread_mutex_lock(&device->lock);
	device->lent = pcm;
	device->fault = 0;
	pthread_mutex_unlock(&device->lock);
}

static void release(struct device *device)
{
	lend(device, NULL);
	pcm_close(device->pcm);
	device->pcm = NULL;
}

static int open_route(struct device *device)
{
	const struct route opened = device->route;
	int err = pcm_open(&device->pcm, &device->config.pcm, &opened);

	/* Behind ALSA's plugins the server has the last word. No sound moves until it is known. */
	if (!err && opened.server && opened.name[0])
		err = route_find(&device->route, &device->config.pcm.device);
	if (!err && (device->route.strayed || !route_is_same(&opened, &device->route)))
		err = SOUND_MOVED;
	if (!err)
		lend(device, device->pcm);
	return err;
}

static int acquire(struct device *device)
{
	int err = route_find(&device->route, &device->config.pcm.device);

	/* A stream that was closed a moment ago may still be listed. */
	device->route.strayed = false;
	return err ? err : open_route(device);
}

static int reopen(struct device *device)
{
	release(device);
	return acquire(device);
}

static int review(struct device *device)
{
	const struct route before = device->route;
	int err = route_find(&device->route, &device->config.pcm.device);

	/* A server that is only slow still has its streams. */
	if (err == -ETIMEDOUT || err == -EIO)
		return 0;
	if (!err && (device->route.strayed || !route_is_same(&before, &device->route)))
		return reopen(device);
	return err;
}

static int maintain(struct device *device)
{
	int err;

	pthread_mutex_lock(&device->lock);
	err = device->fault;
	pthread_mutex_unlock(&device->lock);
	if (!err)
		return review(device);
	if (err == -ENODEV && device->route.server)
		return reopen(device);
	if (err == -EPIPE || err == -ESTRPIPE)
		err = pcm_restart(device->pcm);
	if (!err)
		lend(device, device->pcm);
	return err;
}

/* The old device is let go even if the new one fails: the person no longer wants it to hear. */
static void follow_choice(struct device *device)
{
	const struct device_config *config = &device->config;
	char name[ROUTE_NAME_SIZE];

	config->chosen(config->owner, config->pcm.device.role, name, sizeof(name));
	if (!strcmp(name, device->name))
		return;
	release(device);
	device->route = (struct route){ 0 };
	memcpy(device->name, name, sizeof(name));
}

/* Returns the milliseconds until the device needs looking after again. */
static int look_after(struct device *device)
{
	const struct device_config *config = &device->config;
	const enum stream_role role = config->pcm.device.role;
	bool wanted = device->wanted;
	int err = 0;

	follow_choice(device);
	if (wanted)
		err = device->pcm ? maintain(device) : acquire(device);
	if (err || !wanted)
		release(device);
	config->routed(config->owner, role, device->pcm ? &device->route : NULL);
	if (err != device->reported)
		config->changed(config->owner, role, err);
	device->reported = err;
	if (err)
		return RETRY_MS;
	return wanted ? REVIEW_MS : FOREVER;
}

static void *keep(void *argument)
{
	struct device *device = argument;

	while (!device->ending) {
		struct pollfd wake = { .fd = device->wake, .events = POLLIN };
		eventfd_t count;

		if (poll(&wake, 1, look_after(device)) > 0)
			eventfd_read(device->wake, &count);
	}
	release(device);
	return NULL;
}

struct device *device_create(const struct device_config *config)
{
	struct device *device = calloc(1, sizeof(*device));

	if (!device)
		return NULL;
	device->config = *config;
	device->config.pcm.device.name = device->name;
	device->engine_rate = sound_engine_rate(config->pcm.device.role, LINE_MAX_RATE);
	lock_init(&device->lock);
	device->wake = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (device->wake >= 0 && !pthread_create(&device->thread, NULL, keep, device))
		return device;
	if (device->wake >= 0)
		close(device->wake);
	free(device);
	return NULL;
}

void device_destroy(struct device *device)
{
	if (!device)
		return;
	device->ending = true;
	eventfd_write(device->wake, 1);
	pthread_join(device->thread, NULL);
	close(device->wake);
	free(device);
}

void device_want(struct device *device, bool wanted)
{
	if (atomic_exchange(&device->wanted, wanted) != wanted)
		eventfd_write(device->wake, 1);
}

void device_review(struct device *device)
{
	eventfd_write(device->wake, 1);
}

/* Returns NULL while the device is away. Follow it with give_back() either way. */
static struct pcm *borrow(struct device *device)
{
	pthread_mutex_lock(&device->lock);
	return device->lent;
}

/* Returns whether the device was there and worked. */
static bool give_back(struct device *device, int err)
{
	bool worked = device->lent && !err;

	if (err) {
		device->lent = NULL;
		device->fault = err;
		eventfd_write(device->wake, 1);
	}
	pthread_mutex_unlock(&device->lock);
	return worked;
}

bool device_next_due(struct device *device, int64_t *due)
{
	struct pcm *pcm = borrow(device);
	bool clocked = pcm && pcm_has_clock(pcm);

	return give_back(device, clocked ? pcm_next_due(pcm, due) : 0) && clocked;
}

int device_engine_rate(struct device *device)
{
	struct pcm *pcm = borrow(device);

	if (pcm)
		device->engine_rate = pcm_engine_rate(pcm);
	give_back(device, 0);
	return device->engine_rate;
}

int64_t device_delay(struct device *device)
{
	struct pcm *pcm = borrow(device);

	if (pcm)
		device->delay = pcm_delay(pcm);
	give_back(device, 0);
	return device->delay;
}

/* It may have been opened anew, at another rate, since the step began. */
static bool takes_our_blocks(const struct device *device, const struct pcm *pcm)
{
	return pcm && pcm_engine_rate(pcm) == device->engine_rate;
}

void device_read(struct device *device, int16_t *block, int64_t due)
{
	struct pcm *pcm = borrow(device);
	bool usable = takes_our_blocks(device, pcm);

	if (!give_back(device, usable ? pcm_read(pcm, block, due) : 0) || !usable)
		memset(block, 0, CALL_BLOCK(device->engine_rate) * sizeof(*block));
}

void device_write(struct device *device, const int16_t *block, int64_t due)
{
	struct pcm *pcm = borrow(device);

	give_back(device, takes_our_blocks(device, pcm) ? pcm_write(pcm, block, due) : 0);
}
