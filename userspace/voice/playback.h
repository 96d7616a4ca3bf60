/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From coded speech, as it happens to arrive, to a steady signal for the speaker. */
#ifndef DOV_VOICE_PLAYBACK_H
#define DOV_VOICE_PLAYBACK_H

#include <stdint.h>

struct playback;

/*
 * @rate is 8000 or 16000. Speech is kept in locked memory. Returns NULL when out of memory.
 * Nothing is allocated afterwards.
 */
struct playback *playback_create(int rate);
/* Forgets first. Takes NULL too. */
void playback_destroy(struct playback *playback);

/*
 * Takes a frame of capture_encode()'s, whose speech ends at @end_ms on the sender's clock. That
 * clock may start anywhere, at 0 too. Lost frames show as gaps in it, and are concealed. A frame
 * that ends no later than an earlier one is ignored. A @bit_rate of 0 is a pause, with no bytes.
 */
void playback_put(struct playback *playback, uint64_t end_ms, int bit_rate, int ms,
		  const uint8_t *bytes);

/* Gives the next 10 ms, silence if there is no speech. Put what has arrived first. */
void playback_get(struct playback *playback, int16_t *samples);

/* Wipes all speech, and the sender's clock: call it whenever that clock starts again. */
void playback_forget(struct playback *playback);

#endif
