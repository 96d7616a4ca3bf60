// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/clock.h"
#include "crypto/frame.h"
#include "crypto/noise.h"
#include "helper/keys.h"
#include "helper/peers_file.h"
#include "property/descent.h"
#include "property/party.h"

WRAP(clock_gettime);
WRAP(random_system);
WRAP(call_create);
WRAP(frame_seal_as);
WRAP(frame_open_any);
WRAP(noise_start);
WRAP(noise_write);
WRAP(announce);

int64_t party_clock;
static struct party *acting;

/* SplitMix64. */
uint64_t next_random(uint64_t *state)
{
	uint64_t mixed = *state += 0x9e3779b97f4a7c15;

	mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
	mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
	return mixed ^ mixed >> 31;
}

int wrap_clock_gettime(clockid_t clock, struct timespec *now)
{
	if (clock != CLOCK_BOOTTIME)
		return real_clock_gettime(clock, now);
	*now = clock_timespec(frames_to_ns(party_clock, TICKS_PER_SECOND));
	return 0;
}

void wrap_random_system(void *owner, void *bytes, size_t size)
{
	(void)owner;
	for (size_t i = 0; i < size; i++)
		((uint8_t *)bytes)[i] = (uint8_t)next_random(&acting->random);
}

static void observe(void *owner, const struct call_frame *frame)
{
	(void)owner;
	if (acting->taps.frame)
		acting->taps.frame(acting, frame);
}

struct call *wrap_call_create(const struct call_config *config)
{
	struct call_config observed = *config;

	observed.observe = observe;
	observed.mlkem = acting->mlkem;
	return real_call_create(&observed);
}

void wrap_frame_seal_as(struct frame_cipher *cipher, enum frame_kind kind, uint64_t index,
			unsigned int control, const uint8_t *payload, uint8_t *frame)
{
	static const uint8_t zeros[MODE_MAX_PAYLOAD_BYTES];
	uint64_t stream;

	if (acting->taps.sealed) {
		real_frame_seal_as(cipher, kind, index, 0, zeros, frame);
		memcpy(&stream, frame, sizeof(stream));
		acting->taps.sealed(acting, stream);
	}
	real_frame_seal_as(cipher, kind, index, control, payload, frame);
	acting->frames_without_ml_kem += !descends_from_ml_kem(cipher);
}

int wrap_frame_open_any(struct frame_cipher *cipher, int kinds, uint64_t index,
			const uint8_t *frame, uint8_t *payload)
{
	const int kind = real_frame_open_any(cipher, kinds, index, frame, payload);

	acting->frames_without_ml_kem += kind >= 0 && !descends_from_ml_kem(cipher);
	return kind;
}

void wrap_noise_start(struct noise *noise, const struct noise_setup *setup)
{
	acting->key_is_secret = true;
	real_noise_start(noise, setup);
}

int wrap_noise_write(struct noise *noise, const uint8_t *payload, size_t payload_size,
		     uint8_t *message)
{
	int err = real_noise_write(noise, payload, payload_size, message);

	if (!err && acting->key_is_secret && acting->taps.revealed)
		acting->taps.revealed(acting);
	acting->key_is_secret &= err != 0;
	return err;
}

void wrap_announce(struct announcer *announcer, const struct control_report *report)
{
	(void)announcer;
	(void)report;
}

static void go_home(struct party *party)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "/proc/self/cwd/%s", party->home);
	setenv("XDG_CONFIG_HOME", path, true);
	setenv("XDG_RUNTIME_DIR", path, true);
	acting = party;
}

static void load_identity(struct party *party, uint64_t seed)
{
	const uint64_t random = party->random;
	struct key *identity;

	party->random = seed;
	identity = keys_load_identity();
	party->random = random;
	if (!identity)
		exit(EXIT_FAILURE);
	x25519_public(&party->public, identity);
	secret_free(identity);
}

void party_start(struct party *party, const char *home, uint64_t identity)
{
	static struct announcer announcer;

	party_stop(party);
	snprintf(party->home, sizeof(party->home), "%s", home);
	if (mkdir(home, S_IRWXU) && errno != EEXIST)
		err(EXIT_FAILURE, "%s", home);
	go_home(party);
	load_identity(party, identity);
	party->helper = helper_create(&party->config, &announcer);
	if (!party->helper)
		exit(EXIT_FAILURE);
	helper_get_report(party->helper, &party->report);
}

void party_stop(struct party *party)
{
	if (party->helper)
		go_home(party);
	helper_destroy(party->helper);
	party->helper = NULL;
}

/* Serves the helper's queue whenever it may hold a report, as its main thread would. */
void party_step(struct party *party, bool running)
{
	const struct call_status *status = &party->report.status, before = *status;

	acting = party;
	helper_step(party->helper, running, &party->blocks, &party->report.status);
	helper_get_report(party->helper, &party->report);
	if (status->state == before.state && !strcmp(status->sas, before.sas) &&
	    status->samples % TICKS_PER_SECOND)
		return;
	go_home(party);
	helper_serve(party->helper, NULL, 0);
}

void party_hang_up(struct party *party)
{
	acting = party;
	helper_note_hang_up(party->helper);
}

int party_order(struct party *party, const struct control_order *order)
{
	go_home(party);
	helper_obey(party->helper, order, &party->report);
	helper_serve(party->helper, NULL, 0);
	return party->report.refusal;
}

void party_forget(struct party *party, const char *name)
{
	go_home(party);
	peers_file_change(&(struct contact_change){ .action = CONTACT_FORGET, .name = name });
	party_order(party, &(struct control_order){ .request = CONTROL_PEERS_CHANGED });
}
