// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>

#include "base/util.h"
#include "media/decoder.h"

/* Float files may exceed full scale, but not by this much. */
#define SANE_VALUE 1000.0F
/* sox, arecord and ffmpeg each write 0, or a size from here up, when they cannot know it. */
#define UNKNOWN_SIZES 0x3fff0000
/* In bytes: too few to hold any sound; a hole in compressed sound; what small tags may take. */
#define FEW_BYTES 64
#define HOLE_BYTES 1024
#define SLACK_BYTES 4096
/* How far libsndfile may read ahead, and how far off an MP3's first frame may be. */
#define REACH_BYTES 16384
/* After the last packet may come an index of so much for each, and notes of a share of the file. */
#define INDEX_BYTES 40
#define NOTES_SHARE 8
#define MP3_FRAME 576 /* samples in the shortest */
/* To lose more is no longer a little damage. */
#define MOST_LOST_SECONDS 0.5

static bool has_trait(const struct part *part, enum container_trait trait)
{
	return part->container && part->container->traits & trait;
}

/* Moves past tags and zeros. */
static int64_t skip_padding(struct spool *spool, int64_t at, int64_t end)
{
	while ((at = container_skip_tags(spool, at)) < end && !*spool_at(spool, at))
		at++;
	return at;
}

struct part decoder_find_part(struct spool *spool, int64_t from)
{
	struct part part = { .start = container_skip_tags(spool, from), .end = spool->size };
	struct native native;
	int64_t mp3;
	int err;

	part.container = container_at(spool, part.start);
	if (part.container) {
		part.end = container_next(spool, part.start, part.container);
		return part;
	}
	err = native_open(&native, spool, part.start, part.end);
	native_close(&native);
	part.unknown = err == -EILSEQ && part.start <= part.end;
	if (!err && !native_is_mp3(&native))
		return part;
	/* A recording of a stream may start in the middle of a frame. */
	mp3 = skip_padding(spool, part.start, part.end);
	mp3 = err ? native_find_mp3(spool, mp3, REACH_BYTES, part.end) : mp3;
	return mp3 < part.end ? (struct part){ &container_mp3, mp3, .end = part.end } : part;
}

/* The size of the samples, or failing that of the whole file, is the first that the log has. */
static void check_size(struct decoder *decoder)
{
	static const char *const labels[] = { "\nriff : ", "Riff size : ", "\ndata : ", " SSND : ",
					      "Size   : ", "\nRIFF : ",	   "\nFORM : " };
	const char *log = decoder->sound.log;
	int64_t stated = 0, actual = 0;

	for (size_t i = 0; i < ARRAY_SIZE(labels) && !stated && !actual; i++)
		stated = native_logged(&decoder->sound, labels[i], &actual);
	if (stated > actual + 1 && stated < UNKNOWN_SIZES)
		decoder->err = -ENOMSG;
	decoder->endless = !decoder->part.container || stated != actual || stated < 0;
	if (!decoder->part.container && (strstr(log, "truncated") || strstr(log, "should be")))
		decoder->flaw = FLAW_DAMAGE;
}

/* Whether a chunk's name and a size that fits, in either byte order, stand at @at. */
static bool is_chunk(const struct decoder *decoder, int64_t at)
{
	const uint8_t *b = spool_at(decoder->spool, at);

	return isalpha(b[0]) && isalpha(b[1]) && isprint(b[2]) && isprint(b[3]) &&
	       MIN(b[7] << 8 | b[6], b[4] << 8 | b[5]) <= (decoder->part.end - at) >> 16 &&
	       !container_at(decoder->spool, at);
}

/* `arecord -f S24_LE` writes 24 bits low in four bytes. Others put them high, under one header. */
static int mend_width(struct decoder *decoder)
{
	struct native *sound = &decoder->sound;
	const int64_t bits = native_logged(sound, "Bit Width     : ", NULL);
	const int64_t size = native_logged(sound, "\ndata : ", NULL);
	const int64_t end = size > 0 ? MIN(sound->at + size, sound->end) : sound->end;
	const int format = sound->info.format;
	bool low = true;

	if (bits <= 16 || bits > 24 || (format & SF_FORMAT_ENDMASK) == SF_ENDIAN_BIG ||
	    native_logged(sound, "Block Align   : ", NULL) != 4 * (int64_t)sound->info.channels)
		return 0;
	for (int64_t top = sound->at + 3; top < end && low; top += 4)
		low = (uint8_t)(*spool_at(decoder->spool, top) + 1) <= 1;
	if (!low && (format & SF_FORMAT_SUBMASK) == SF_FORMAT_FLOAT)
		return 0;
	decoder->gain = low ? (float)(1 << (32 - bits)) : 0;
	return native_reopen_raw(sound, SF_FORMAT_PCM_32, end);
}

/* A recorder that writes to a pipe or is stopped hard leaves a header with too small a size. */
static int mend_length(struct decoder *decoder, int64_t end)
{
	struct native *sound = &decoder->sound;
	struct spool *spool = decoder->spool;
	const int64_t stated = sound->at + sound->info.frames * native_frame_bytes(sound);
	const int64_t rest = sound->info.frames ? skip_padding(spool, stated, end) : stated;

	if (!native_frame_bytes(sound) || !decoder->part.container || end - rest < FEW_BYTES ||
	    is_chunk(decoder, rest))
		return 0;
	if (sound->info.frames && (container_at(spool, stated) || container_at(spool, rest) ||
				   native_find_mp3(spool, rest, 1, end) < end)) {
		decoder->err = -EXDEV;
		return 0;
	}
	decoder->flaw = sound->info.frames ? FLAW_OVERLONG : FLAW_NONE;
	decoder->endless = true;
	return native_reopen_raw(sound, sound->info.format & SF_FORMAT_SUBMASK, end);
}

static int open_native(struct decoder *decoder)
{
	const struct part *part = &decoder->part;
	const int64_t tag = MAX(part->end - ID3V1_BYTES, part->start);
	const int64_t end = container_skip_tags(decoder->spool, tag) == part->end ? tag : part->end;
	int err = native_open(&decoder->sound, decoder->spool, part->start, end);

	check_size(decoder);
	if (!err)
		err = mend_width(decoder);
	return err ? err : mend_length(decoder, end);
}

static int open_foreign(struct decoder *decoder)
{
	struct part *part = &decoder->part;
	const struct ffmpeg_input input = { decoder->spool->fd, part->start, part->end,
					    part->container->demuxer };
	int err = part->survey.tracks ? 0 : ffmpeg_survey(&input, &part->survey);

	if (!err && decoder->track >= part->survey.tracks)
		err = -ENOSTR;
	if (!err)
		err = ffmpeg_decode(&decoder->ffmpeg, &input, decoder->track,
				    part->survey.track[decoder->track].pauses);
	if (err)
		return err;
	/* libsndfile closes a descriptor that it fails to read, whatever it is told. */
	decoder->sound.info = (SF_INFO){ 0 };
	decoder->sound.file = sf_open_fd(fcntl(decoder->ffmpeg.samples, F_DUPFD_CLOEXEC, 0),
					 SFM_READ, &decoder->sound.info, SF_TRUE);
	decoder->sound.info.frames = 0;
	if (decoder->sound.file)
		return 0;
	err = ffmpeg_finish(&decoder->ffmpeg);
	return err < 0 ? err : -EBADMSG;
}

int decoder_open(struct decoder *decoder, struct spool *spool, const struct part *part, int track)
{
	int err = -EILSEQ;

	*decoder = (struct decoder){ .part = *part, .spool = spool, .track = track };
	if (part->start > part->end)
		return -ENOMSG;
	if (!part->container || has_trait(part, CONTAINER_NATIVE))
		err = open_native(decoder);
	if (err && part->container)
		err = open_foreign(decoder);
	return err && decoder->err ? decoder->err : err;
}

void decoder_close(struct decoder *decoder)
{
	native_close(&decoder->sound);
	ffmpeg_stop(&decoder->ffmpeg);
}

/* Whether a file of another kind starts after @from, or over @slack bytes follow @stop. */
static bool has_more(const struct decoder *decoder, int64_t from, int64_t stop, int64_t slack)
{
	const struct part *part = &decoder->part;

	while (slack >= 0 &&
	       (stop = skip_padding(decoder->spool, stop, part->end) + 1) <= part->end)
		slack--;
	return slack < 0 || container_has_other(decoder->spool, MAX(from, part->start + 1),
						part->end, part->container);
}

static int check_foreign_end(struct decoder *decoder)
{
	static const uint8_t hole[HOLE_BYTES];
	const struct part *part = &decoder->part;
	const struct ffmpeg_survey *survey = &part->survey;
	const struct ffmpeg_track *track = &survey->track[decoder->track];
	const double seconds = (double)decoder->frames_read / decoder->sound.info.samplerate;
	const int64_t first = part->start + survey->first, stop = part->start + survey->end;
	const int logged = ffmpeg_finish(&decoder->ffmpeg);
	const bool errors = logged && !track->pauses, bare = has_trait(part, CONTAINER_BARE);

	if (has_more(decoder, bare || errors || has_trait(part, CONTAINER_NATIVE) ? first : stop,
		     stop, SLACK_BYTES + survey->packets * INDEX_BYTES + survey->end / NOTES_SHARE))
		return logged == -ENOMSG ? logged : -EXDEV;
	if (has_trait(part, CONTAINER_TIMED) && track->stated - seconds > MOST_LOST_SECONDS)
		return -ENOMSG;
	if (logged < 0)
		return logged;
	if ((errors && track->seconds - seconds > MOST_LOST_SECONDS) ||
	    ((errors || bare || track->pauses) &&
	     spool_find(decoder->spool, first, stop, hole, sizeof(hole)) < stop))
		return -EBADMSG;
	decoder->flaw = errors ? FLAW_DAMAGE : FLAW_NONE;
	return 0;
}

/* libmpg123 stops at the stated length, at another rate and at damage. More frames may follow. */
static int check_mp3_end(struct decoder *decoder, bool early)
{
	const int64_t end = decoder->part.end, header_bytes = 4;
	const int64_t stop = MAX(decoder->sound.at - header_bytes, decoder->part.start + 1);
	const int64_t rest = skip_padding(decoder->spool, decoder->sound.at, end);
	int64_t next = decoder->stumbled ? end : native_find_mp3(decoder->spool, stop, 0, end);

	if (next == end && !decoder->stumbled)
		next = native_find_mp3(decoder->spool, rest, 0, end);
	if (next == end)
		next = native_find_mp3(decoder->spool, rest, REACH_BYTES, end);
	if (container_has_other(decoder->spool, MAX(stop - REACH_BYTES, decoder->part.start + 1),
				next, &container_mp3))
		return -EXDEV;
	if (next == end && end - rest > HOLE_BYTES)
		return -EXDEV;
	if (next == end)
		return early ? -ENOMSG : 0;
	decoder->resume = next;
	/* Only after its stated end are zeros padding, and not a hole. */
	next = MAX(next, rest) - (decoder->sound.info.frames && !early ? rest : stop);
	if (early || decoder->stumbled || next >= FEW_BYTES)
		decoder->flaw = FLAW_DAMAGE;
	return next > HOLE_BYTES ? -EBADMSG : 0;
}

static int check_native_end(struct decoder *decoder)
{
	struct native *sound = &decoder->sound;
	const struct part *part = &decoder->part;
	const double missing =
		(double)(sound->info.frames - decoder->frames_read) / sound->info.samplerate;
	const int type = sound->info.format & SF_FORMAT_TYPEMASK;
	const bool no_end = strstr(sound->log, "lacks an end-of-stream");
	const bool reads_ahead = type == SF_FORMAT_OGG || type == SF_FORMAT_FLAC;
	const int64_t from = MAX(sound->at - (reads_ahead ? REACH_BYTES : 0), part->start + 1);
	int64_t stop = sound->at, whole = native_logged(sound, "\nRIFF : ", NULL) + 8;

	if (native_is_mp3(sound))
		return check_mp3_end(decoder, missing > MOST_LOST_SECONDS);
	if (!reads_ahead && is_chunk(decoder, skip_padding(decoder->spool, stop, part->end)))
		stop = part->start + whole > stop + 1 ? part->start + whole : part->end;
	if (missing <= 0 && (has_more(decoder, decoder->endless ? 0 : from, stop, SLACK_BYTES) ||
			     native_find_mp3(decoder->spool, reads_ahead ? from : stop, REACH_BYTES,
					     part->end) < part->end))
		return -EXDEV;
	sf_command(sound->file, SFC_GET_LOG_INFO, sound->log, sizeof(sound->log));
	/* libsndfile 1.2.0 and 1.2.2 each have their words for an Ogg that ends within a page. */
	if (sound->info.frames ? no_end && strstr(sound->log, "Junk after") :
				 !!strstr(sound->log, "ended unexpectedly"))
		return -ENOMSG;
	/* Without its end mark, an Ogg leaves a few milliseconds in the decoder, and an error. */
	if (no_end && missing <= 0.02) {
		decoder->flaw = FLAW_NO_END;
		return 0;
	}
	if (missing > 0 && part->end - stop < FEW_BYTES)
		return -ENOMSG;
	return missing > 0 || decoder->stumbled ? -EBADMSG : 0;
}

size_t decoder_read(struct decoder *decoder, float *values, int room)
{
	SNDFILE *file = decoder->sound.file;
	const SF_INFO *info = &decoder->sound.info;
	/* Asked for more than there is, libsndfile would read on into what follows. */
	const sf_count_t left = info->frames ? info->frames - decoder->frames_read : SF_COUNT_MAX;
	/* And at an error in an MP3 it drops all of that read, so that is one frame at most. */
	const int most = native_is_mp3(&decoder->sound) ? MP3_FRAME : room / MAX(info->channels, 1);
	const sf_count_t got = file ? sf_readf_float(file, values, MIN(most, left)) : 0;

	decoder->stumbled |= file && sf_error(file);
	if (file && got <= 0) {
		const int err = decoder->ffmpeg.pid ? check_foreign_end(decoder) :
						      check_native_end(decoder);

		decoder->err = decoder->err ? decoder->err : err;
		native_close(&decoder->sound);
		return 0;
	}
	decoder->frames_read += got;
	for (float *value = values; value < values + got * info->channels; value++) {
		/* The top byte need not repeat the sign. */
		if (decoder->gain)
			*value = remainderf(*value * decoder->gain, 2);
		/* One NaN would spoil all that is mixed with it. */
		if (!(fabsf(*value) < SANE_VALUE))
			*value = 0;
	}
	return got;
}
