/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The kinds of sound file that dov knows by their first bytes. These are all that ffmpeg is ever
 * asked to read, and none of them can name another file: add no playlist.
 */
#ifndef DOV_MEDIA_CONTAINER_H
#define DOV_MEDIA_CONTAINER_H

#include "media/unit.h"

/* How a file's end is found. */
enum container_layout {
	LAYOUT_OPEN, /* it lasts until another file follows a unit, or another of its kind begins */
	LAYOUT_WAV,
	LAYOUT_RF64,
	LAYOUT_W64,
	LAYOUT_AIFF,
	LAYOUT_AU,
	LAYOUT_CAF,
	LAYOUT_MP4,
	LAYOUT_OGG,
	LAYOUT_MP3,
	LAYOUT_AMR,
};

struct container {
	const char *name; /* as people know it */
	const char *demuxer; /* ffmpeg's name for it */
	/* How it starts, '?' being any byte. A bare row of frames has no mark. */
	const char *mark;
	int mark_size;
	enum container_layout layout;
	bool native; /* libsndfile reads it, with some codings at least */
	bool pauses; /* it may hold AMR, whose pauses ffmpeg takes for errors and leaves out */
	unit_fn *unit; /* of LAYOUT_OPEN, if its units are known */
};

extern const struct container container_mp3;

/* Those that have a mark, one by one, and then NULL. */
const struct container *container_marked(size_t index);

/* The kind of file that starts at @at, or NULL. If @strictly, chance will not make one up. */
const struct container *container_at(struct spool *spool, int64_t at, bool strictly);

/* Where another file of that kind starts after @at, or the end of the spool. */
int64_t container_next(struct spool *spool, int64_t at, const struct container *container);

#endif
