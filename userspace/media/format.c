// SPDX-License-Identifier: GPL-2.0-or-later
#include <sndfile.h>
#include <string.h>
#include <strings.h>

#include "base/util.h"
#include "media/format.h"

/* The lossy ones get a bit rate at which every mode survives. */
#define AAC(muxer)                            \
	{                                     \
		muxer, "aac", "192k", "48000" \
	}
#define OPUS(muxer)                               \
	{                                         \
		muxer, "libopus", "160k", "48000" \
	}

static const struct file_format formats[] = {
	{ "WAV", ".wav ", .native = 0 },
	{ "FLAC", ".flac ", .native = SF_FORMAT_FLAC | SF_FORMAT_PCM_16, .compression = 0.5 },
	{ "AIFF", ".aiff .aif .aifc ", .native = SF_FORMAT_AIFF | SF_FORMAT_PCM_16 },
	{ "AU", ".au .snd ", .native = SF_FORMAT_AU | SF_FORMAT_PCM_16 },
	{ "CAF", ".caf ", .native = SF_FORMAT_CAF | SF_FORMAT_PCM_16 },
	{ "Wave64", ".w64 ", .native = SF_FORMAT_W64 | SF_FORMAT_PCM_16 },
	{ "Ogg Vorbis", ".ogg .oga ", .native = SF_FORMAT_OGG | SF_FORMAT_VORBIS },
	{ "Ogg Opus", ".opus ", .native = SF_FORMAT_OGG | SF_FORMAT_OPUS, .compression = 0.5 },
	{ "MP3", ".mp3 ", .dull = true, .native = SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III },
	{ "M4A", ".m4a .m4b .m4r ", .coding = AAC("ipod") },
	{ "MP4", ".mp4 ", .coding = AAC("mp4") },
	{ "QuickTime", ".mov ", .coding = AAC("mov") },
	{ "3GP", ".3gp .3gpp .3ga ", .coding = AAC("3gp") },
	{ "3G2", ".3g2 ", .coding = AAC("3g2") },
	{ "AAC", ".aac ", .coding = AAC("adts") },
	{ "WebM", ".webm .weba ", .coding = OPUS("webm") },
	{ "Matroska", ".mka .mkv ", .coding = OPUS("matroska") },
	{ "WMA", ".wma ", .coding = { "asf", "wmav2", "192k", "48000" } },
	{ "MP2", ".mp2 ", .coding = { "mp2", "mp2", "192k", "48000" } },
	{ "AC-3", ".ac3 ", .coding = { "ac3", "ac3", "192k", "48000" } },
	{ "WavPack", ".wv ", .coding = { "wv", "wavpack", "0", "48000" } },
	{ "Speex", ".spx ", 3200, .coding = { "spx", "libspeex", "24600", "8000" } },
	{ "AMR", ".amr ", 3200, .coding = { "amr", "libopencore_amrnb", "12200", "8000" } },
	{ "AMR-WB", ".awb ", 6000, .coding = { "amr", "libvo_amrwbenc", "23850", "16000" } },
	{ "GSM", ".gsm ", 1200, .coding = { "gsm", "libgsm", "13000", "8000" } },
};

const struct file_format *file_format_for(const char *path)
{
	const char *ending = strrchr(path, '.');

	for (size_t i = 0; ending && i < ARRAY_SIZE(formats); i++)
		for (const char *at = formats[i].endings; *at; at = strchr(at, ' ') + 1)
			if (strcspn(at, " ") == strlen(ending) &&
			    !strncasecmp(at, ending, strlen(ending)))
				return &formats[i];
	return formats;
}
