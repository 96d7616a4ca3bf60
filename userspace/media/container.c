// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "media/container.h"

/* So many known bytes do not turn up by chance. */
#define STRICT_BYTES 6
/* So many frames in a row make a format. The second is for those with only a few known bits. */
#define FEW_FRAMES 3
#define MANY_FRAMES 10

#define MARKED(name, demuxer, native, layout, mark, pauses, unit)                   \
	{                                                                           \
		name, demuxer, mark, sizeof(mark) - 1, layout, native, pauses, unit \
	}
#define NATIVE(name, demuxer, layout, mark) MARKED(name, demuxer, true, layout, mark, false, NULL)
#define FOREIGN(name, demuxer, layout, mark) MARKED(name, demuxer, false, layout, mark, false, NULL)
#define AMR(name, demuxer, layout, mark) MARKED(name, demuxer, false, layout, mark, true, NULL)
#define ROW(name, demuxer, unit, mark) MARKED(name, demuxer, false, LAYOUT_OPEN, mark, false, unit)

static const struct container marked[] = {
	NATIVE("WAV", "wav", LAYOUT_WAV, "RIFF????WAVE"),
	NATIVE("WAV", "wav", LAYOUT_WAV, "RIFX????WAVE"),
	NATIVE("WAV", "wav", LAYOUT_RF64, "RF64????WAVE"),
	NATIVE("Wave64", "w64", LAYOUT_W64, "riff\x2e\x91\xcf\x11"),
	NATIVE("AIFF", "aiff", LAYOUT_AIFF, "FORM????AIF"),
	NATIVE("AU", "au", LAYOUT_AU, ".snd\0\0"),
	NATIVE("CAF", "caf", LAYOUT_CAF, "caff\0\1"),
	MARKED("FLAC", "flac", true, LAYOUT_OPEN, "fLaC?\0\0\x22", false, unit_flac),
	NATIVE("Ogg", "ogg", LAYOUT_OGG, "OggS\0\2"),
	AMR("3GP", "mov", LAYOUT_MP4, "\0\0??ftyp3g"),
	FOREIGN("M4A or MP4", "mov", LAYOUT_MP4, "\0\0??ftyp"),
	FOREIGN("QuickTime", "mov", LAYOUT_MP4, "????moov"),
	FOREIGN("QuickTime", "mov", LAYOUT_MP4, "????mdat"),
	FOREIGN("QuickTime", "mov", LAYOUT_MP4, "????wide"),
	ROW("WebM or Matroska", "matroska", unit_matroska, "\x1a\x45\xdf\xa3?\x42\x86"),
	ROW("WebM or Matroska", "matroska", unit_matroska, "\x1a\x45\xdf\xa3????????\x42\x86"),
	ROW("WebM or Matroska", "matroska", unit_matroska, "\x1a\x45\xdf\xa3"),
	AMR("AMR", "amr", LAYOUT_AMR, "#!AMR\n"),
	AMR("AMR", "amr", LAYOUT_AMR, "#!AMR-WB\n"),
	ROW("WMA", "asf", unit_asf, "\x30\x26\xb2\x75\x8e\x66\xcf\x11"),
	ROW("AVI", "avi", unit_riff, "RIFF????AVI "),
	ROW("QCP", "qcp", unit_riff, "RIFF????QLCM"),
	ROW("FLV", "flv", unit_flv, "FLV\1?\0\0\0\x09"),
	ROW("WavPack", "wv", unit_wavpack, "wvpk"),
	FOREIGN("Monkey's Audio", "ape", LAYOUT_OPEN, "MAC ?\x0f"),
	ROW("MPEG", "mpeg", unit_mpeg, "\0\0\1\xba"),
	ROW("AC-3", "ac3", unit_ac3, "\x0b\x77"),
};

const struct container container_mp3 = { "MP3", "mp3", .layout = LAYOUT_MP3, .native = true };
static const struct container aac = { "AAC", "aac", .layout = LAYOUT_OPEN, .unit = unit_aac };
static const struct container gsm = { "GSM", "gsm", .layout = LAYOUT_OPEN, .unit = unit_gsm };
static const struct container ts = { "MPEG-TS", "mpegts", .layout = LAYOUT_OPEN, .unit = unit_ts };

const struct container *container_marked(size_t index)
{
	return index < ARRAY_SIZE(marked) ? &marked[index] : NULL;
}

/* Returns the number of known bytes in the mark, or 0 if it is not at @bytes. */
static int match(const struct container *container, const uint8_t *bytes)
{
	int known = 0;

	for (int i = 0; i < container->mark_size; i++) {
		if (container->mark[i] == '?')
			continue;
		if ((uint8_t)container->mark[i] != bytes[i])
			return 0;
		known++;
	}
	return known;
}

static bool has_frames(struct spool *spool, int64_t at, unit_fn *unit, int count)
{
	for (int i = 0; i < count; i++) {
		const int64_t size = unit(spool, at);

		if (!size)
			return false;
		at += size;
	}
	return true;
}

const struct container *container_at(struct spool *spool, int64_t at, bool strictly)
{
	const uint8_t *bytes = spool_at(spool, at);

	for (size_t i = 0; i < ARRAY_SIZE(marked); i++)
		if (match(&marked[i], bytes) >= (strictly ? STRICT_BYTES : 1))
			return &marked[i];
	if (has_frames(spool, at, unit_mp3, FEW_FRAMES))
		return &container_mp3;
	if (has_frames(spool, at, unit_aac, FEW_FRAMES))
		return &aac;
	if (!strictly && has_frames(spool, at, unit_gsm, MANY_FRAMES))
		return &gsm;
	return !strictly && has_frames(spool, at, unit_ts, MANY_FRAMES) ? &ts : NULL;
}

int64_t container_next(struct spool *spool, int64_t at, const struct container *container)
{
	while (container->mark && at < spool->size) {
		const struct container *found;

		at = spool_find(spool, at + 1, container->mark, MIN(container->mark_size, 4));
		found = container_at(spool, at, true);
		if (found && !strcmp(found->demuxer, container->demuxer))
			return at;
	}
	return spool->size;
}
