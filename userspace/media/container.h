/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The kinds of sound file that dov knows by their first bytes. These are all that ffmpeg is ever
 * asked to read, and none of them can name another file: add no playlist.
 */
#ifndef DOV_MEDIA_CONTAINER_H
#define DOV_MEDIA_CONTAINER_H

#include "store/spool.h"

#define ID3V1_BYTES 128

enum container_trait {
	CONTAINER_NATIVE = 1, /* libsndfile reads it, with some codings at least */
	CONTAINER_WEAK = 2, /* its mark recurs or comes by chance, and is never searched for */
	CONTAINER_BARE = 4, /* it is frames to its end, and its decoder takes any bytes for more */
	CONTAINER_TIMED = 8, /* ffmpeg reads its true length from its header */
};

struct container {
	const char *name; /* as people know it */
	const char *demuxer; /* ffmpeg's name for it */
	const char *mark; /* how it starts, '?' being any byte */
	size_t mark_size;
	unsigned int traits;
};

/* It has no mark: libsndfile finds it. */
extern const struct container container_mp3;

/* The kind of file that starts at @at, or NULL. */
const struct container *container_at(struct spool *spool, int64_t at);

/* Where the tags that stand at @at end, which may be beyond the file's end. */
int64_t container_skip_tags(struct spool *spool, int64_t at);

/* Where a further file of the same kind starts after the one at @start, or the spool's end. */
int64_t container_next(struct spool *spool, int64_t start, const struct container *own);

/* Whether a file of another kind than @own, which may be NULL, starts in these bytes. */
bool container_has_other(struct spool *spool, int64_t from, int64_t end,
			 const struct container *own);

#endif
