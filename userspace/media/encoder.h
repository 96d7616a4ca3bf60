/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writes one channel of samples, in the format that the ending of a name asks for. */
#ifndef DOV_MEDIA_ENCODER_H
#define DOV_MEDIA_ENCODER_H

#include "media/ffmpeg.h"
#include "store/outfile.h"

struct file_format {
	const char *name;
	const char *endings; /* each with its dot, and a space after it */
	/* A speech codec carries no faster mode than this, in b/s. Others have 0, and carry all. */
	int most_carried;
	bool dull; /* it spoils the top of its band */
	/* libsndfile's format, and its compression level. Or else ffmpeg's. */
	int native;
	double compression;
	struct ffmpeg_coding coding;
};

/* WAV, unless the name asks for another. */
const struct file_format *file_format_for(const char *path);

struct encoder;

/*
 * @rate is 8000, 16000 or 48000. A pipe gets WAV as it comes, and other formats at the end. These
 * three return 0, an error of the system, or
 *   -ENOPKG    the format needs ffmpeg, which is not installed
 *   -ENOEXEC   the installed ffmpeg or libsndfile lacks its encoder
 *   -EBADMSG   the encoder failed
 */
int encoder_open(struct encoder **encoder, struct outfile *out, const struct file_format *format,
		 int rate);
int encoder_write(struct encoder *encoder, const int16_t *samples, size_t count);
/* After this, @out is ready for its commit. */
int encoder_finish(struct encoder *encoder);

/* Call it before @out is closed, whatever the others have returned. Takes NULL. */
void encoder_close(struct encoder *encoder);

#endif
