// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "media/container.h"

#define MARK(bytes) bytes, sizeof(bytes) - 1
/* A search looks for the first or the second four bytes of a mark, whichever are all known. */
#define ANCHOR 4

static const struct container marked[] = {
	{ "WAV", "wav", MARK("RIFF????WAVE"), CONTAINER_NATIVE },
	{ "WAV", "wav", MARK("RIFX????WAVE"), CONTAINER_NATIVE },
	{ "WAV", "wav", MARK("RF64????WAVE"), CONTAINER_NATIVE },
	{ "Wave64", "w64", MARK("riff\x2e\x91\xcf\x11"), CONTAINER_NATIVE },
	{ "AIFF", "aiff", MARK("FORM????AIF"), CONTAINER_NATIVE },
	{ "AU", "au", MARK(".snd\0\0"), CONTAINER_NATIVE },
	{ "CAF", "caf", MARK("caff\0\1"), CONTAINER_NATIVE | CONTAINER_TIMED },
	{ "FLAC", "flac", MARK("fLaC?\0\0\x22"), CONTAINER_NATIVE | CONTAINER_TIMED },
	{ "Ogg", "ogg", MARK("OggS\0\2"), CONTAINER_NATIVE },
	{ "M4A, MP4 or 3GP", "mov", MARK("\0\0??ftyp"), 0 },
	{ "QuickTime", "mov", MARK("????moov"), CONTAINER_WEAK },
	{ "QuickTime", "mov", MARK("????mdat"), CONTAINER_WEAK },
	{ "QuickTime", "mov", MARK("????wide"), CONTAINER_WEAK },
	{ "WebM or Matroska", "matroska", MARK("\x1a\x45\xdf\xa3?\x42\x86"), 0 },
	{ "WebM or Matroska", "matroska", MARK("\x1a\x45\xdf\xa3\1\0\0"), 0 },
	{ "WebM or Matroska", "matroska", MARK("\x1a\x45\xdf\xa3"), CONTAINER_WEAK },
	{ "AMR", "amr", MARK("#!AMR\n"), CONTAINER_BARE },
	{ "AMR", "amr", MARK("#!AMR-WB\n"), CONTAINER_BARE },
	{ "WMA", "asf", MARK("\x30\x26\xb2\x75\x8e\x66\xcf\x11"), 0 },
	{ "AVI", "avi", MARK("RIFF????AVI "), 0 },
	{ "QCP", "qcp", MARK("RIFF????QLCM"), 0 },
	{ "FLV", "flv", MARK("FLV\1?\0\0\0\x09"), 0 },
	{ "WavPack", "wv", MARK("wvpk"), CONTAINER_WEAK | CONTAINER_TIMED },
	{ "Monkey's Audio", "ape", MARK("MAC ?\x0f"), CONTAINER_WEAK | CONTAINER_TIMED },
	{ "MPEG", "mpeg", MARK("\0\0\1\xba"), CONTAINER_WEAK },
	{ "AC-3", "ac3", MARK("\x0b\x77"), CONTAINER_WEAK },
	{ "AAC", "aac", MARK("\xff\xf1"), CONTAINER_WEAK | CONTAINER_BARE },
	{ "AAC", "aac", MARK("\xff\xf9"), CONTAINER_WEAK | CONTAINER_BARE },
	/* These stand within the first frame of most MP3s, or before it. */
	{ "MP3", "mp3", MARK("Xing\0\0\0\x0f"), CONTAINER_NATIVE },
	{ "MP3", "mp3", MARK("Info\0\0\0\x0f"), CONTAINER_NATIVE },
	{ "MP3", "mp3", MARK("ID3\3\0"), CONTAINER_NATIVE },
	{ "MP3", "mp3", MARK("ID3\4\0"), CONTAINER_NATIVE },
};

const struct container container_mp3 = { "MP3", "mp3", .traits = CONTAINER_NATIVE };
static const struct container gsm = { "GSM", "gsm", .traits = CONTAINER_BARE };
static const struct container mpeg_ts = { "MPEG-TS", "mpegts", .traits = 0 };

static bool has_mark(struct spool *spool, int64_t at, const struct container *container)
{
	const uint8_t *bytes = spool_at(spool, at);

	for (size_t i = 0; i < container->mark_size; i++)
		if (container->mark[i] != '?' && (uint8_t)container->mark[i] != bytes[i])
			return false;
	if (strncmp(container->mark, "ID3", 3) != 0)
		return true;
	/* Other formats have such a tag too. An MP3's is followed by a frame of layer II or III. */
	bytes = spool_at(spool, container_skip_tags(spool, at));
	return bytes[0] == 0xff && bytes[1] >= 0xe0 && bytes[1] & 6;
}

/* Whether ten frames of @size follow, each with @sync in the @bits of its first byte. */
static bool has_frames(struct spool *spool, int64_t at, int64_t size, uint8_t sync, uint8_t bits)
{
	for (int i = 0; i < 10; i++)
		if ((*spool_at(spool, at + i * size) & bits) != sync)
			return false;
	return true;
}

const struct container *container_at(struct spool *spool, int64_t at)
{
	for (size_t i = 0; i < ARRAY_SIZE(marked); i++)
		if (has_mark(spool, at, &marked[i]))
			return &marked[i];
	if (has_frames(spool, at, 33, 0xd0, 0xf0))
		return &gsm;
	return has_frames(spool, at, 188, 0x47, 0xff) ? &mpeg_ts : NULL;
}

int64_t container_skip_tags(struct spool *spool, int64_t at)
{
	for (;;) {
		const uint8_t *b = spool_at(spool, at);

		if (!memcmp(b, "ID3", 3) && b[3] < 5)
			at += (b[5] & 0x10 ? 20 : 10) +
			      (b[6] << 21 | b[7] << 14 | b[8] << 7 | b[9]);
		else if (!memcmp(b, "APETAGEX", 8))
			at += 32 + (b[23] & 0x20 ? b[12] | b[13] << 8 | b[14] << 16 : 0);
		else if (!memcmp(b, "TAG", 3))
			at += ID3V1_BYTES;
		else
			return at;
	}
}

static int64_t find(struct spool *spool, int64_t from, int64_t end,
		    const struct container *container)
{
	const int skip =
		memchr(container->mark, '?', MIN(container->mark_size, ANCHOR)) ? ANCHOR : 0;

	for (; !(container->traits & CONTAINER_WEAK) && from < end; from++) {
		from = spool_find(spool, from + skip, end + skip, container->mark + skip, ANCHOR) -
		       skip;
		if (from < end && has_mark(spool, from, container))
			return from;
	}
	return end;
}

int64_t container_next(struct spool *spool, int64_t start, const struct container *own)
{
	int64_t end = spool->size;

	/* Each stream of an Ogg starts with the mark, before any goes on. */
	if (!strcmp(own->demuxer, "ogg"))
		start = spool_find(spool, start, end, "OggS\0\0", 6);
	for (size_t i = 0; i < ARRAY_SIZE(marked); i++)
		if (own != &container_mp3 && !strcmp(marked[i].demuxer, own->demuxer))
			end = find(spool, start + 1, end, &marked[i]);
	return end;
}

bool container_has_other(struct spool *spool, int64_t from, int64_t end,
			 const struct container *own)
{
	for (size_t i = 0; i < ARRAY_SIZE(marked); i++)
		if ((!own || strcmp(marked[i].demuxer, own->demuxer) != 0) &&
		    find(spool, from, end, &marked[i]) < end)
			return true;
	return false;
}
