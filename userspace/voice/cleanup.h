/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Cleans the microphone's signal with speexdsp, since the calling program no longer can. */
#ifndef DOV_VOICE_CLEANUP_H
#define DOV_VOICE_CLEANUP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "voice/rate.h"

/* The unit of work, and the delay that clean-up adds unless every switch is off. */
#define CLEANUP_BLOCK MS_TO_SAMPLES(10, VOICE_RATE)

struct cleanup_options {
	bool echo; /* cancel what the microphone hears of the speaker */
	bool denoise; /* suppress steady noise */
	bool gain; /* bring speech to a steady level */
};

struct cleanup;

/* Returns NULL when out of memory. Nothing is allocated afterwards. */
struct cleanup *cleanup_create(const struct cleanup_options *options);
/* Forgets first. Takes NULL too. */
void cleanup_destroy(struct cleanup *cleanup);

/*
 * Cleans @count samples of @mic in place; @count is a multiple of CLEANUP_BLOCK. @speaker holds the
 * latest @count samples that were sent to the speaker. Their echo may come up to 200 ms later.
 */
void cleanup_process(struct cleanup *cleanup, int16_t *mic, const int16_t *speaker, size_t count);

/* Overwrites the sound that speexdsp holds, and with it what was learnt about the echo. */
void cleanup_forget(struct cleanup *cleanup);

#endif
