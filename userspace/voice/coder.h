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

struct coder_ops {
	int least_bit_rate;

	void *(*create)(int rate);
	void (*destroy)(void *coder);
	void (*encode)(void *coder, int bit_rate, const int16_t *samples, size_t count,
		       uint8_t *bytes);
	size_t (*decode)(void *coder, int bit_rate, const uint8_t *bytes, int16_t *samples,
			 size_t count);
	void (*set_thrifty)(void *coder, bool thrifty); /* may be NULL */
	/* A coder has one of these two. */
	void (*conceal)(void *coder, int16_t *samples, size_t count);
	void (*note_gap)(void *coder);
	/*
	 * Another coder has had a frame, so this one must not come back with its old speech. It may
	 * spread the work of forgetting over several calls.
	 */
	void (*rest)(void *coder, enum coder_side side);
	void (*forget)(void *coder);
};

extern const struct coder_ops coder_codec2, coder_opus;

#endif
