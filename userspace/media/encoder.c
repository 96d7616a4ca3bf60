// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/io.h"
#include "base/util.h"
#include "media/encoder.h"
#include "media/wav.h"

struct encoder {
	/* One of these three is in use. */
	struct wav_writer wav;
	SNDFILE *file;
	struct ffmpeg ffmpeg;

	int fd;
	bool seekable;
	sf_count_t position, size;
	int err; /* the first */
};

static sf_count_t get_size(void *owner)
{
	return ((struct encoder *)owner)->size;
}

static sf_count_t tell(void *owner)
{
	return ((struct encoder *)owner)->position;
}

static sf_count_t seek(sf_count_t offset, int whence, void *owner)
{
	struct encoder *encoder = owner;

	if (whence != SEEK_SET)
		offset += whence == SEEK_END ? encoder->size : encoder->position;
	if (encoder->seekable)
		lseek(encoder->fd, offset, SEEK_SET);
	return encoder->position = offset;
}

/* libsndfile would lose the cause of an error. A pipe keeps the header that it was given first. */
static sf_count_t write_bytes(const void *bytes, sf_count_t count, void *owner)
{
	struct encoder *encoder = owner;

	if (!encoder->err && (encoder->seekable || encoder->position == encoder->size))
		encoder->err = write_all(encoder->fd, bytes, count);
	encoder->position += count;
	encoder->size = MAX(encoder->size, encoder->position);
	return count;
}

static int open_native(struct encoder *encoder, const struct file_format *format, int rate)
{
	SF_VIRTUAL_IO io = { get_size, seek, NULL, write_bytes, tell };
	SF_INFO info = { .samplerate = rate, .channels = 1, .format = format->native };
	double compression = format->compression;

	encoder->seekable = lseek(encoder->fd, 0, SEEK_CUR) == 0;
	encoder->file = sf_open_virtual(&io, SFM_WRITE, &info, encoder);
	if (!encoder->file)
		return -ENOEXEC;
	sf_command(encoder->file, SFC_SET_COMPRESSION_LEVEL, &compression, sizeof(compression));
	return encoder->err;
}

int encoder_open(struct encoder **result, struct outfile *out, const struct file_format *format,
		 int rate, uint64_t length)
{
	struct encoder *encoder = calloc(1, sizeof(*encoder));

	*result = encoder;
	if (!encoder)
		return -ENOMEM;
	encoder->fd = outfile_descriptor(out);
	if (format->native)
		encoder->err = open_native(encoder, format, rate);
	else if (format->coding.muxer)
		encoder->err = ffmpeg_encode(&encoder->ffmpeg, encoder->fd, rate, &format->coding);
	else
		encoder->err = wav_start(&encoder->wav, out, rate, length);
	return encoder->err;
}

int encoder_write(struct encoder *encoder, const int16_t *samples, size_t count)
{
	if (encoder->err)
		return encoder->err;
	if (encoder->file) {
		if (sf_write_short(encoder->file, samples, (sf_count_t)count) < (sf_count_t)count)
			encoder->err = -EBADMSG;
	} else if (!encoder->ffmpeg.pid) {
		encoder->err = wav_write(&encoder->wav, samples, count);
	} else if (write_all(encoder->ffmpeg.samples, samples, count * sizeof(*samples))) {
		/* It has ended, and knows why. */
		encoder_finish(encoder);
		encoder->err = encoder->err ? encoder->err : -EBADMSG;
	}
	return encoder->err;
}

int encoder_finish(struct encoder *encoder)
{
	int err;

	if (encoder->err)
		return encoder->err;
	if (encoder->file)
		err = sf_close(encoder->file);
	else if (encoder->ffmpeg.pid)
		err = ffmpeg_finish(&encoder->ffmpeg);
	else
		err = wav_finish(&encoder->wav);
	encoder->file = NULL;
	if (!encoder->err)
		encoder->err = err > 0 ? -EBADMSG : err;
	return encoder->err;
}

void encoder_close(struct encoder *encoder)
{
	if (!encoder)
		return;
	if (encoder->file)
		sf_close(encoder->file);
	ffmpeg_stop(&encoder->ffmpeg);
	free(encoder);
}
