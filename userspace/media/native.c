// SPDX-License-Identifier: GPL-2.0-or-later
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "media/native.h"

/* More than the highest bit rate of an MP3 over the lowest. */
#define MP3_STRETCH 64
/* Chance does not make so many samples of MP3, and so many bytes hold them at any bit rate. */
#define PROOF_SAMPLES 8000
#define PROOF_BYTES 16384

static sf_count_t get_size(void *owner)
{
	return ((struct native *)owner)->claimed_end - ((struct native *)owner)->start;
}

static sf_count_t tell(void *owner)
{
	return ((struct native *)owner)->at - ((struct native *)owner)->start;
}

static sf_count_t seek(sf_count_t offset, int whence, void *owner)
{
	struct native *native = owner;
	const int64_t base = whence == SF_SEEK_SET ? native->start :
			     whence == SF_SEEK_END ? native->claimed_end :
						     native->at;

	if (offset < native->start - base || offset > INT64_MAX / 2 - base)
		return -1;
	native->at = base + offset;
	return tell(owner);
}

static sf_count_t read_bytes(void *buffer, sf_count_t count, void *owner)
{
	struct native *native = owner;
	/* libmpg123 looks for a tag at the end that is claimed, and is given zeros. */
	const int64_t end = native->at > native->end ? native->claimed_end : native->end;

	count = CLAMP(end - native->at, 0, count);
	for (sf_count_t done = 0; done < count; done += SPOOL_VIEW)
		memcpy((char *)buffer + done, spool_at(native->spool, native->at + done),
		       MIN(count - done, SPOOL_VIEW));
	if (native->at > native->end)
		memset(buffer, 0, count);
	native->at += count;
	return count;
}

static int reopen(struct native *native, SF_INFO info)
{
	SF_VIRTUAL_IO io = { get_size, seek, read_bytes, NULL, tell };

	native_close(native);
	native->at = native->start;
	native->file = sf_open_virtual(&io, SFM_READ, &info, native);
	native->info = info;
	if (info.frames > INT64_C(1) << 48)
		native->info.frames = 0;
	if (native->file)
		return 0;
	return sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT ? -EILSEQ : -EBADMSG;
}

int native_open(struct native *native, struct spool *spool, int64_t start, int64_t end)
{
	sf_count_t frames;
	int err;

	*native = (struct native){ .spool = spool, .start = start, .end = end, .claimed_end = end };
	err = reopen(native, (SF_INFO){ 0 });
	sf_command(native->file, SFC_GET_LOG_INFO, native->log, sizeof(native->log));
	if (err || !native_is_mp3(native))
		return err;
	/*
	 * If an MP3 does not state its length, libsndfile guesses it from the size, and stops there
	 * even if more follows. So it is told of a larger size, which also shows up such a guess.
	 */
	frames = native->info.frames;
	native->claimed_end += (end - start) * MP3_STRETCH;
	err = reopen(native, (SF_INFO){ 0 });
	if (native->info.frames != frames)
		native->info.frames = 0;
	return err;
}

int native_reopen_raw(struct native *native, int subtype, int64_t end)
{
	const bool swapped = sf_command(native->file, SFC_RAW_DATA_NEEDS_ENDSWAP, NULL, 0);
	const bool big = swapped == (BYTE_ORDER == LITTLE_ENDIAN);
	SF_INFO info = native->info;

	info.format = SF_FORMAT_RAW | subtype | (big ? SF_ENDIAN_BIG : SF_ENDIAN_LITTLE);
	native->start = native->at;
	native->end = native->claimed_end = end;
	return reopen(native, info);
}

void native_close(struct native *native)
{
	if (native->file)
		sf_close(native->file);
	native->file = NULL;
}

bool native_is_mp3(const struct native *native)
{
	const int subtype = native->info.format & SF_FORMAT_SUBMASK;

	return subtype >= SF_FORMAT_MPEG_LAYER_I && subtype <= SF_FORMAT_MPEG_LAYER_III;
}

int64_t native_frame_bytes(const struct native *native)
{
	static const uint8_t bytes[] = {
		[SF_FORMAT_PCM_S8] = 1, [SF_FORMAT_PCM_U8] = 1, [SF_FORMAT_ULAW] = 1,
		[SF_FORMAT_ALAW] = 1,	[SF_FORMAT_PCM_16] = 2, [SF_FORMAT_PCM_24] = 3,
		[SF_FORMAT_PCM_32] = 4, [SF_FORMAT_FLOAT] = 4,	[SF_FORMAT_DOUBLE] = 8,
	};
	const size_t subtype = native->info.format & SF_FORMAT_SUBMASK;

	if (subtype >= sizeof(bytes) ||
	    (native->info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC)
		return 0;
	return (int64_t)bytes[subtype] * native->info.channels;
}

int64_t native_logged(const struct native *native, const char *label, int64_t *actual)
{
	static const char correction[] = " (should be ";
	char *at = strstr(native->log, label);
	const int64_t stated = at ? strtoll(at + strlen(label), &at, 10) : 0;

	if (actual)
		*actual = at && strstr(at, correction) == at ?
				  strtoll(at + strlen(correction), NULL, 10) :
				  stated;
	return stated;
}

int64_t native_find_mp3(struct spool *spool, int64_t from, int64_t reach, int64_t end)
{
	const sf_count_t proof = reach ? PROOF_SAMPLES : 1;
	short samples[2 * PROOF_SAMPLES];
	struct native native;
	bool found = false;

	for (reach = MIN(from + reach + 1, end); from < reach && !found; from++) {
		if (*spool_at(spool, from) != 0xff || spool_at(spool, from)[1] < 0xe0)
			continue;
		found = !native_open(&native, spool, from, MIN(from + PROOF_BYTES, end)) &&
			native_is_mp3(&native) &&
			sf_readf_short(native.file, samples, proof) == proof;
		native_close(&native);
	}
	explicit_bzero(samples, sizeof(samples));
	return found ? from - 1 : end;
}
