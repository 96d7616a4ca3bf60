/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One sound file to its samples: by libsndfile if it can, and else by ffmpeg. Both stop without a
 * word at damage or at a further file, so this checks how far they have read.
 */
#ifndef DOV_MEDIA_DECODER_H
#define DOV_MEDIA_DECODER_H

#include "media/container.h"
#include "media/ffmpeg.h"
#include "media/native.h"

/* What does not keep a file from being read, but may have cost some of its sound. */
enum sound_flaw {
	FLAW_NONE,
	FLAW_NO_END, /* nothing shows that it is whole */
	FLAW_OVERLONG, /* more follows than its header says, and is taken for sound */
	FLAW_DAMAGE, /* some bytes are passed over */
};

/* One file of an input. As a rule that is all of it, but `cat` makes more. */
struct part {
	const struct container *container; /* NULL if only libsndfile might know it */
	int64_t start, end;
	bool unknown; /* not even libsndfile knows it */
	struct ffmpeg_survey survey; /* once ffmpeg has read it */
};

/* All zeros is a closed one. The errors are those of media/soundfile.h. */
struct decoder {
	struct part part;
	struct native sound; /* its file is NULL after the end */
	int err;
	enum sound_flaw flaw;
	int64_t resume; /* where an MP3 goes on within the part, or else 0 */

	struct spool *spool;
	struct ffmpeg ffmpeg;
	int track;
	bool endless; /* no size says where its samples end */
	bool stumbled; /* the library has met an error */
	float gain; /* of samples that lie low in four bytes, or else 0 */
	sf_count_t frames_read;
};

/* The part that starts at @from, or after the tags there. */
struct part decoder_find_part(struct spool *spool, int64_t from);

int decoder_open(struct decoder *decoder, struct spool *spool, const struct part *part, int track);
void decoder_close(struct decoder *decoder);

/* Reads frames of every channel, up to @room values. Returns their number, or 0 at the end. */
size_t decoder_read(struct decoder *decoder, float *values, int room);

#endif
