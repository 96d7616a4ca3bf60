/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Cleans the microphone's signal with speexdsp, since the calling program no longer can. */
#ifndef DOV_VOICE_CLEANUP_H
#define DOV_VOICE_CLEANUP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "voice/limits.h"

struct cleanup_options {
	bool echo; /* cancel what the microphone hears of the speaker */
	bool denoise; /* suppress steady noise */
	bool gain; /* bring speech to a steady level */
};

struct cleanup;

/* Returns NULL when out of memory. Nothing is allocated afterwards. */
struct cleanup *cleanup_create(int rate, const struct cleanup_options *options);
/* Forgets first. Takes NULL too. */
void cleanup_destroy(struct cleanup *cleanup);

/*
 * Cleans a block of @mic in place, which delays it by a block unless every switch is off. @speaker
 * is the latest block that was sent to the speaker. While the microphone is shut, @mic is NULL.
 */
void cleanup_process(struct cleanup *cleanup, int16_t *mic, const int16_t *speaker);

/*
 * Tells the time that the devices report from @speaker to @mic, which may change at any block. With
 * none or a wrong one, an echo up to ECHO_MAX_DELAY_MS late is still found, a little later.
 */
void cleanup_set_echo_delay(struct cleanup *cleanup, int ms);

/* Whether an echo has been found, so that cancelling it goes on taking CPU time. */
bool cleanup_has_echo(const struct cleanup *cleanup);

/* Overwrites the sound that speexdsp holds, and with it what was learnt about the echo. */
void cleanup_forget(struct cleanup *cleanup);

#endif
