/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One part of an input to its samples: by libsndfile if it can, and else by ffmpeg. */
#ifndef DOV_MEDIA_DECODER_H
#define DOV_MEDIA_DECODER_H

#include <sndfile.h>

#include "media/ffmpeg.h"
#include "media/part.h"

/* All zeros is a closed one. The errors are those of media/soundfile.h. */
struct decoder {
	struct part part; /* its flaw includes those that decoding has found */
	SF_INFO info;
	int err;

	struct spool *spool;
	SNDFILE *file;
	struct ffmpeg ffmpeg;
	sf_count_t position; /* in the part's bytes */
	sf_count_t frames_read;
};

int decoder_open(struct decoder *decoder, struct spool *spool, const struct part *part);
void decoder_close(struct decoder *decoder);

/* Whether the spool, which may still be growing, starts as a sound file does. */
bool decoder_recognises(struct spool *spool);

/* What the header promises, or 0. */
double decoder_seconds(const struct decoder *decoder);

/* Reads up to @frames frames of every channel. Returns their number, which is 0 at the end. */
size_t decoder_read(struct decoder *decoder, float *values, size_t frames);

#endif
