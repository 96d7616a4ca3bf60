/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The formats in which sound is written, and the endings of a name that ask for each. */
#ifndef DOV_MEDIA_FORMAT_H
#define DOV_MEDIA_FORMAT_H

#include "media/ffmpeg.h"

struct file_format {
	const char *name;
	const char *endings; /* each with its dot, and a space after it */
	/* A speech codec carries no faster mode than this, in b/s. Others have 0, and carry all. */
	int most_carried;
	bool dull; /* it spoils the top of its band */
	/* libsndfile's format, and its compression level. Or else ffmpeg's; or else it is WAV. */
	int native;
	double compression;
	struct ffmpeg_coding coding;
};

/* WAV, unless the name asks for another. */
const struct file_format *file_format_for(const char *path);

#endif
