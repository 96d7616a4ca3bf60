// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/util.h"
#include "media/decoder.h"

/* Float files may exceed full scale, but not by this much. */
#define SANE_VALUE 1000.0F
/* A header that does not know the length gives more than this. */
#define MOST_FRAMES (INT64_C(1) << 48)

static sf_count_t get_size(void *owner)
{
	const struct decoder *decoder = owner;

	return decoder->part.end - decoder->part.start;
}

static sf_count_t tell(void *owner)
{
	return ((struct decoder *)owner)->position;
}

static sf_count_t seek(sf_count_t offset, int whence, void *owner)
{
	struct decoder *decoder = owner;
	sf_count_t base = whence == SEEK_SET ? 0 :
			  whence == SEEK_END ? get_size(owner) :
					       tell(owner);

	if (whence == SEEK_END && decoder->part.hide_end)
		return -1;
	if (__builtin_add_overflow(base, offset, &offset) || offset < 0)
		return -1;
	return decoder->position = offset;
}

/* Replaces the size at @at, where @buffer covers it, by the number of bytes that follow it. */
static void mend_size(struct decoder *decoder, sf_count_t at, uint8_t *buffer, sf_count_t count)
{
	uint32_t size = get_size(decoder) - at - 4;

	for (sf_count_t i = at - decoder->position, n = 0; n < 4; i++, n++)
		if (i >= 0 && i < count)
			buffer[i] = size >> 8 * (decoder->part.big_endian ? 3 - n : n);
}

static sf_count_t read_bytes(void *buffer, sf_count_t count, void *owner)
{
	struct decoder *decoder = owner;
	const sf_count_t left = get_size(owner) - decoder->position;
	ssize_t got;

	if (left <= 0)
		return 0;
	got = pread(decoder->spool->fd, buffer, MIN(count, left),
		    decoder->part.start + decoder->position);
	if (got < 0) {
		decoder->spool->err = -errno;
		return 0;
	}
	if (decoder->part.data_size_at) {
		if (!decoder->position && got >= 4 && !memcmp(buffer, "RF64", 4))
			memcpy(buffer, "RIFF", 4); /* NOLINT(bugprone-not-null-terminated-result) */
		mend_size(decoder, 4, buffer, got);
		mend_size(decoder, decoder->part.data_size_at, buffer, got);
	}
	decoder->position += got;
	return got;
}

static int open_native(struct decoder *decoder)
{
	SF_VIRTUAL_IO io = { get_size, seek, read_bytes, NULL, tell };

	decoder->file = sf_open_virtual(&io, SFM_READ, &decoder->info, decoder);
	if (decoder->file)
		return 0;
	return sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT ? -EILSEQ : -EBADMSG;
}

/* Debian 13's libmpg123 must see the end. Its guess at the length will do if it cuts nothing. */
static int open_showing_end(struct decoder *decoder)
{
	decoder->part.hide_end = false;
	decoder->position = 0;
	decoder->info = (SF_INFO){ 0 };
	if (!open_native(decoder) && decoder->info.frames >= decoder->part.samples)
		return 0;
	decoder_close(decoder);
	return -EBADMSG;
}

/* For the rare formats whose size media/part.h does not check. */
static void read_native_log(struct decoder *decoder)
{
	char log[2048];

	sf_command(decoder->file, SFC_GET_LOG_INFO, log, sizeof(log));
	if (strstr(log, "truncated") || strstr(log, "should be"))
		decoder->part.flaw = FLAW_DAMAGE;
}

static int open_foreign(struct decoder *decoder)
{
	const struct part *part = &decoder->part;
	int err = ffmpeg_decode(&decoder->ffmpeg, decoder->spool->fd, part->start, part->end,
				part->container);

	if (err)
		return err;
	/* libsndfile closes a descriptor that it fails to read, whatever it is told. */
	decoder->info = (SF_INFO){ 0 };
	decoder->file = sf_open_fd(fcntl(decoder->ffmpeg.samples, F_DUPFD_CLOEXEC, 0), SFM_READ,
				   &decoder->info, SF_TRUE);
	decoder->info.frames = SF_COUNT_MAX;
	if (decoder->file)
		return 0;
	err = ffmpeg_finish(&decoder->ffmpeg);
	return err < 0 ? err : -EBADMSG;
}

int decoder_open(struct decoder *decoder, struct spool *spool, const struct part *part)
{
	int err = -EILSEQ;

	*decoder = (struct decoder){ .part = *part, .spool = spool };
	if (part->truncated || part->damaged)
		decoder->err = part->truncated ? -ENOMSG : -EBADMSG;
	if (part->data_size_at && get_size(decoder) > UINT32_MAX)
		return -EFBIG;
	if (!part->container || part->container->native)
		err = open_native(decoder);
	if (err && part->hide_end && part->samples)
		err = open_showing_end(decoder);
	if (!err && !part->container)
		read_native_log(decoder);
	if (err && part->container)
		err = open_foreign(decoder);
	if (err && spool->err)
		return spool->err;
	return err && part->truncated ? -ENOMSG : err;
}

void decoder_close(struct decoder *decoder)
{
	if (decoder->file)
		sf_close(decoder->file);
	decoder->file = NULL;
	ffmpeg_stop(&decoder->ffmpeg);
}

bool decoder_recognises(struct spool *spool)
{
	struct decoder decoder = { .spool = spool };
	int err;

	part_find(spool, 0, &decoder.part);
	if (decoder.part.container || decoder.part.truncated)
		return true;
	err = open_native(&decoder);
	decoder_close(&decoder);
	return err != -EILSEQ;
}

static sf_count_t promised_frames(const struct decoder *decoder)
{
	if (decoder->part.samples)
		return decoder->part.samples;
	return decoder->info.frames < MOST_FRAMES ? decoder->info.frames : 0;
}

double decoder_seconds(const struct decoder *decoder)
{
	return (double)promised_frames(decoder) / decoder->info.samplerate;
}

/* Without its end mark, an Ogg stream leaves a few milliseconds in the decoder, and an error. */
static bool is_at_open_end(const struct decoder *decoder)
{
	const sf_count_t promised = promised_frames(decoder);

	return decoder->part.flaw == FLAW_NO_END && promised &&
	       promised - decoder->frames_read <= decoder->info.samplerate / 50;
}

/* What is wrong with a part that ends here, if anything. */
static int check_end(struct decoder *decoder)
{
	const sf_count_t missing = promised_frames(decoder) - decoder->frames_read;

	if (decoder->ffmpeg.pid) {
		const int result = ffmpeg_finish(&decoder->ffmpeg);

		if (result > 0 && !decoder->part.container->pauses)
			decoder->part.flaw = FLAW_DAMAGE;
		return MIN(result, 0);
	}
	/* An MP3's size has been checked, and it may decode to a little less than it says. */
	if ((decoder->info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG)
		return missing > decoder->info.samplerate / 2 ? -EBADMSG : 0;
	return missing > 0 && !is_at_open_end(decoder) ? -ENOMSG : 0;
}

size_t decoder_read(struct decoder *decoder, float *values, size_t frames)
{
	sf_count_t got;
	int err;

	if (!decoder->file)
		return 0;
	got = sf_readf_float(decoder->file, values, (sf_count_t)frames);
	decoder->frames_read += MAX(got, 0);
	if (sf_error(decoder->file) && !decoder->err && !is_at_open_end(decoder))
		decoder->err = -EBADMSG;
	if (got <= 0) {
		sf_close(decoder->file);
		decoder->file = NULL;
		err = check_end(decoder);
		if (err && decoder->err != -ENOMSG)
			decoder->err = err;
		return 0;
	}
	/* One NaN would spoil all that a resampler mixes with it. */
	for (sf_count_t i = 0; i < got * decoder->info.channels; i++)
		if (!(fabsf(values[i]) < SANE_VALUE))
			values[i] = 0;
	return got;
}
