/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writes one channel of samples in any format of media/format.h. */
#ifndef DOV_MEDIA_ENCODER_H
#define DOV_MEDIA_ENCODER_H

#include "media/format.h"
#include "store/outfile.h"

struct encoder;

/*
 * @rate is 8000, 16000 or 48000, and @length is in samples, or 0 if it is not yet known. These
 * three return 0, an error of the system, or
 *   -ENOPKG    the format needs ffmpeg, which is not installed
 *   -ENOEXEC   the installed ffmpeg or libsndfile lacks its encoder
 *   -EBADMSG   the encoder failed
 */
int encoder_open(struct encoder **encoder, struct outfile *out, const struct file_format *format,
		 int rate, uint64_t length);
int encoder_write(struct encoder *encoder, const int16_t *samples, size_t count);
/* After this, @out is ready for its commit. */
int encoder_finish(struct encoder *encoder);

/* Call it before @out is closed, whatever the others have returned. Takes NULL. */
void encoder_close(struct encoder *encoder);

#endif
