/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What each speech coder gives to voice/speech.c, whose header says what the functions promise. */
#ifndef DOV_VOICE_CODER_H
#define DOV_VOICE_CODER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum coder_side {
	CODER_ENCODER,
	CODER_DECODER,
	CODER_SIDES
};

/*
 * A coder's rest() says that the other has had a frame, so this one must not come back with its old
 * speech. It may spread the work of forgetting over several calls.
 */

struct codec2 *coder_codec2_create(int rate);
void coder_codec2_destroy(struct codec2 *codec2);
void coder_codec2_encode(struct codec2 *codec2, int bit_rate, const int16_t *samples, size_t count,
			 uint8_t *bytes);
size_t coder_codec2_decode(struct codec2 *codec2, int bit_rate, const uint8_t *bytes,
			   int16_t *samples, size_t count);
void coder_codec2_note_gap(struct codec2 *codec2);
void coder_codec2_rest(struct codec2 *codec2, enum coder_side side);
void coder_codec2_forget(struct codec2 *codec2);

struct opus *coder_opus_create(int rate);
void coder_opus_destroy(struct opus *opus);
void coder_opus_encode(struct opus *opus, int bit_rate, const int16_t *samples, size_t count,
		       uint8_t *bytes);
size_t coder_opus_decode(struct opus *opus, int bit_rate, const uint8_t *bytes, int16_t *samples,
			 size_t count);
void coder_opus_set_thrifty(struct opus *opus, bool thrifty);
void coder_opus_conceal(struct opus *opus, int16_t *samples, size_t count);
void coder_opus_rest(struct opus *opus, enum coder_side side);
void coder_opus_forget(struct opus *opus);

#endif
