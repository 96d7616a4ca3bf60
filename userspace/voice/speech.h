/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Speech to bits and back. The bit rate chooses the coder: Codec2 at 700 (its mode 700C), 1200,
 * 2400 or 3200 b/s, and Opus from 6000 b/s up. One object serves both directions, and each
 * direction may change its bit rate at any frame.
 */
#ifndef DOV_VOICE_SPEECH_H
#define DOV_VOICE_SPEECH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* What speech_conceal() can give is a multiple of this. */
#define SPEECH_CONCEAL_MS 20

struct speech;

/*
 * The samples are at @rate, 8000 or 16000 Hz; the two ends need not agree on it. Returns NULL when
 * out of memory. Only Codec2's encoder for 700 b/s allocates afterwards.
 */
struct speech *speech_create(int rate);
/* Forgets first. Takes NULL too. */
void speech_destroy(struct speech *speech);

/*
 * @count samples make @bit_rate * @count / (8 * rate) bytes, whatever is said. A last byte is
 * filled with zeros. For Opus, @count is 40 ms. For Codec2 it is a multiple of 40 ms at 700 and
 * 1200 b/s, and of 20 ms above. Every mode's frame fits.
 */
void speech_encode(struct speech *speech, int bit_rate, const int16_t *samples, size_t count,
		   uint8_t *bytes);
/* While @thrifty, the encoder gives up a little quality for CPU time. */
void speech_set_thrifty(struct speech *speech, bool thrifty);
/*
 * Returns how many of the first samples hold no speech, because a coder starts with this frame.
 * Any @bytes are safe to decode.
 */
size_t speech_decode(struct speech *speech, int bit_rate, const uint8_t *bytes, int16_t *samples,
		     size_t count);

/*
 * Has the decoder make up @count samples in place of lost ones. Returns false, and writes nothing,
 * unless the last frame was Opus's.
 */
bool speech_conceal(struct speech *speech, int16_t *samples, size_t count);
/*
 * Call this before decoding a frame that follows lost ones. Codec2 would carry on from the level
 * that it last had, and a pause could open with a squawk.
 */
void speech_note_gap(struct speech *speech);

/* Overwrites the speech that the coders hold in both directions. It is free when there is none. */
void speech_forget(struct speech *speech);

#endif
