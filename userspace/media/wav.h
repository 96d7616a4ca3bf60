/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writes 16-bit mono WAV, also to a pipe, which libsndfile cannot. */
#ifndef DOV_MEDIA_WAV_H
#define DOV_MEDIA_WAV_H

#include <stdint.h>

#include "store/outfile.h"

struct wav_writer {
	struct outfile *out;
	int rate;
	uint64_t samples;
};

/*
 * @length is in samples, or 0 if it is not yet known: a pipe then keeps a streaming header. All
 * three return as outfile_write() does.
 */
int wav_start(struct wav_writer *wav, struct outfile *out, int rate, uint64_t length);
int wav_write(struct wav_writer *wav, const int16_t *samples, size_t count);
int wav_finish(struct wav_writer *wav);

#endif
