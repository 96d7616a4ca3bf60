/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Divides an input into the sound files that it holds: one as a rule, but `cat` makes more, and a
 * decoder would stop after the first without a word. It also finds those that are cut short.
 */
#ifndef DOV_MEDIA_PART_H
#define DOV_MEDIA_PART_H

#include "media/container.h"

/* What does not keep a file from being read, but may have cost some of its sound. */
enum sound_flaw {
	FLAW_NONE,
	FLAW_NO_END, /* nothing shows that it is whole */
	FLAW_OVERLONG, /* more follows than its header says, and is taken for sound */
	FLAW_DAMAGE, /* some bytes are passed over */
};

struct part {
	const struct container *container; /* NULL if only libsndfile might know it */
	int64_t start, end; /* of the bytes to decode */
	int64_t next; /* where to look for a further part */
	int64_t data_size_at; /* from @start, in a WAV whose sizes are to be replaced; else 0 */
	bool big_endian; /* a WAV's sizes are */
	int64_t samples; /* in an MP3's frames; else 0 */
	bool hide_end; /* of an MP3 that does not say how long it is */
	bool truncated;
	bool damaged; /* an MP3 that lacks many frames in its middle */
	enum sound_flaw flaw;
};

/*
 * Finds the first part from @from on, which is 0 or a part's @next. There always is one at 0.
 * Returns false if there is none, and then sets only the flaw.
 */
bool part_find(struct spool *spool, int64_t from, struct part *part);

#endif
