/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From the microphone to coded speech: clean-up, the latest speech, and the encoder. */
#ifndef DOV_VOICE_CAPTURE_H
#define DOV_VOICE_CAPTURE_H

#include <stdint.h>

#include "voice/cleanup.h"

struct capture;

/*
 * @rate is 8000 or 16000. Speech is kept in locked memory. Returns NULL when out of memory.
 * Nothing is allocated afterwards.
 */
struct capture *capture_create(int rate, const struct cleanup_options *options);
/* Forgets first. Takes NULL too. */
void capture_destroy(struct capture *capture);

/* Takes 10 ms of the microphone, or NULL for silence, and the 10 ms that the speaker last got. */
void capture_add(struct capture *capture, const int16_t *mic, const int16_t *speaker);

/*
 * Codes the @ms of speech that end with the latest block into @bit_rate * @ms / 8000 bytes, as
 * speech_encode() does. Rate and length may change at any frame.
 */
void capture_encode(struct capture *capture, int bit_rate, int ms, uint8_t *bytes);
/* Whether the @ms that have just been coded held no speech. */
bool capture_was_pause(const struct capture *capture, int ms);

/* As cleanup_set_echo_delay(). */
void capture_set_echo_delay(struct capture *capture, int ms);

/* Wipes all speech. */
void capture_forget(struct capture *capture);

#endif
