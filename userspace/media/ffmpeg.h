/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Runs ffmpeg, which is optional, for the formats that libsndfile lacks. It gets no shell and no
 * file's name: only one open file, one pipe, and the one format that it is to use.
 */
#ifndef DOV_MEDIA_FFMPEG_H
#define DOV_MEDIA_FFMPEG_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#define FFMPEG_MAX_TRACKS 8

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

struct ffmpeg_input {
	int file;
	int64_t start, end; /* of the bytes to read */
	const char *demuxer; /* from media/container.h */
};

struct ffmpeg_survey {
	int64_t first, end; /* of the bytes that hold packets, from the input's start */
	int64_t packets;
	int tracks; /* of sound */
	struct ffmpeg_track {
		double seconds, stated; /* by its packets, and by the header or a guess */
		bool pauses; /* it is AMR, whose pauses ffmpeg takes for errors and leaves out */
	} track[FFMPEG_MAX_TRACKS];
};

/* These three return 0, -ENOPKG if ffmpeg is not installed, or as ffmpeg_finish(). */

/* Has ffprobe list the packets into @survey, which is zeros. Gives -ENOSTR if there is no sound. */
int ffmpeg_survey(const struct ffmpeg_input *input, struct ffmpeg_survey *survey);
/* Decodes a sound track, and with @pauses fills them. The pipe gives it as an AU stream. */
int ffmpeg_decode(struct ffmpeg *ffmpeg, const struct ffmpeg_input *input, int track, bool pauses);
/* Encodes into @file what the pipe is given: 16-bit mono samples at @rate. */
int ffmpeg_encode(struct ffmpeg *ffmpeg, int file, int rate, const struct ffmpeg_coding *coding);

/*
 * Closes the pipe and waits. Returns 0, 1 if it passed over errors, or
 *   -ENOMSG    the input is truncated
 *   -ENOEXEC   this ffmpeg lacks the encoder
 *   -ENOSPC    the disk is full
 *   -EBADMSG   it failed in another way
 */
int ffmpeg_finish(struct ffmpeg *ffmpeg);
/* Ends it at once, if it runs. */
void ffmpeg_stop(struct ffmpeg *ffmpeg);

#endif
