/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Speech to bits and back, by Codec2 at 700 (its mode 700C), 1200, 2400 or 3200 b/s. One object
 * serves both directions, and each direction may change its rate at any frame.
 */
#ifndef DOV_VOICE_SPEECH_H
#define DOV_VOICE_SPEECH_H

#include <stddef.h>
#include <stdint.h>

struct speech;

/*
 * Returns NULL when out of memory. This module allocates nothing afterwards, though Codec2's
 * encoder for 700 b/s does.
 */
struct speech *speech_create(void);
/* Forgets first. Takes NULL too. */
void speech_destroy(struct speech *speech);

/*
 * @count samples make @rate * @count / 64000 bytes. That must be a whole number, and @count a
 * multiple of Codec2's frame: 40 ms at 700 and 1200 b/s, 20 ms above. Every mode's frame is.
 */
void speech_encode(struct speech *speech, int rate, const int16_t *samples, size_t count,
		   uint8_t *bytes);
void speech_decode(struct speech *speech, int rate, const uint8_t *bytes, int16_t *samples,
		   size_t count);

/*
 * Call this before decoding a frame that follows lost ones. Codec2 would carry on from the level
 * that it last had, and a pause could open with a squawk.
 */
void speech_note_gap(struct speech *speech);

/* Overwrites the speech that Codec2 holds in both directions. It is free when there is none. */
void speech_forget(struct speech *speech);

#endif
