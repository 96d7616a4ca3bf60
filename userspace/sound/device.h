/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A sound device that may come and go during a call. A thread of its own opens it while it is
 * wanted, restarts it after an xrun and opens it again after a failure or when its route changes,
 * so the audio thread never waits for any of that. Meanwhile an input is silent, and an output's
 * sound is dropped.
 */
#ifndef DOV_SOUND_DEVICE_H
#define DOV_SOUND_DEVICE_H

#include "sound/pcm.h"

struct device_config {
	struct pcm_config pcm; /* its names are not copied */
	/* Gives the name that takes the place of the one in pcm, before each look at the route. */
	void (*chosen)(void *owner, enum stream_role role, char *name, size_t size);
	/* Called on the device's thread with each new error, and with 0 once that is over. */
	void (*changed)(void *owner, enum stream_role role, int err);
	/* The same with the route in use whenever it is looked at, or NULL while there is none. */
	void (*routed)(void *owner, enum stream_role role, const struct route *route);
	void *owner;
};

struct device;

/* Returns NULL when out of memory or threads. The device is not wanted yet. */
struct device *device_create(const struct device_config *config);
/* Takes NULL. */
void device_destroy(struct device *device);

/* The rest is for the audio thread. */

void device_want(struct device *device, bool wanted);
/* The sound server's devices or the chosen name have changed, so it may belong elsewhere now. */
void device_review(struct device *device);

/* As pcm_next_due(). Returns false while the device is away, and if it has no clock. */
bool device_next_due(struct device *device, int64_t *due);

/* As pcm_engine_rate() and pcm_delay(). While the device is away, these stay as they were. */
int device_engine_rate(struct device *device);
int64_t device_delay(struct device *device);

/* One block, at the rate that device_engine_rate() last gave, for the step that was @due. */
void device_read(struct device *device, int16_t *block, int64_t due);
void device_write(struct device *device, const int16_t *block, int64_t due);

#endif
