/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Runs ffmpeg, which is optional, for the formats that libsndfile lacks. It gets no shell and no
 * file's name: only one open file, one pipe, and the one format that it is to use.
 */
#ifndef DOV_MEDIA_FFMPEG_H
#define DOV_MEDIA_FFMPEG_H

#include <sys/types.h>

#include "media/container.h"

/* All zeros is one that does not run. */
struct ffmpeg {
	pid_t pid;
	int samples; /* our end of the pipe */
	int log;
};

struct ffmpeg_coding {
	const char *muxer, *encoder, *bit_rate;
	const char *rate; /* of the file's samples */
};

/* Both return 0, -ENOPKG if ffmpeg is not installed, or an error of the system. */

/* Decodes the first sound track in those bytes of @file. The pipe gives it as an AU stream. */
int ffmpeg_decode(struct ffmpeg *ffmpeg, int file, int64_t start, int64_t end,
		  const struct container *container);
/* Encodes into @file what the pipe is given: 16-bit mono samples at @rate. */
int ffmpeg_encode(struct ffmpeg *ffmpeg, int file, int rate, const struct ffmpeg_coding *coding);

/*
 * Closes the pipe and waits. Returns 0, 1 if it passed over errors, or
 *   -ENOMSG    the input is truncated
 *   -ENOSTR    it has no sound track
 *   -ENOEXEC   this ffmpeg lacks the encoder
 *   -ENOSPC    the disk is full
 *   -EBADMSG   it failed in another way
 */
int ffmpeg_finish(struct ffmpeg *ffmpeg);
/* Ends it at once, if it runs. */
void ffmpeg_stop(struct ffmpeg *ffmpeg);

#endif
