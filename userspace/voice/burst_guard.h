/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Keeps loud bursts out of Opus at a low rate. It decodes each packet as the far end will. If that
 * is far louder than the speech, it takes the encoder back and codes the frame again, more softly.
 */
#ifndef DOV_VOICE_BURST_GUARD_H
#define DOV_VOICE_BURST_GUARD_H

#include <opus/opus.h>
#include <stdint.h>

struct burst_guard;

/* For mono speech at @rate. Returns NULL when out of memory. Nothing is allocated afterwards. */
struct burst_guard *burst_guard_create(int rate);
/* Forgets first. Takes NULL too. */
void burst_guard_destroy(struct burst_guard *guard);

/* As opus_encode(), for 40 ms. */
int burst_guard_encode(struct burst_guard *guard, OpusEncoder *encoder, const int16_t *samples,
		       uint8_t *bytes, int size);

/* Wipes the speech that it holds, and is free when there is none. */
void burst_guard_forget(struct burst_guard *guard);

#endif
