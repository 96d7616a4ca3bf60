// SPDX-License-Identifier: GPL-2.0-or-later
#include <endian.h>
#include <errno.h>
#include <sndfile.h>
#include <stdlib.h>
#include <strings.h>

#include "base/io.h"
#include "base/util.h"
#include "media/encoder.h"

/* The lossy ones get a bit rate at which every mode survives. */
#define AAC(muxer) muxer, "aac", "192k", "48000"
#define OPUS(muxer) muxer, "libopus", "160k", "48000"

static const struct file_format formats[] = {
	{ "WAV", ".wav ", .native = SF_FORMAT_WAV | SF_FORMAT_PCM_16 },
	{ "FLAC", ".flac ", .native = SF_FORMAT_FLAC | SF_FORMAT_PCM_16, .compression = 0.5 },
	{ "AIFF", ".aiff .aif .aifc ", .native = SF_FORMAT_AIFF | SF_FORMAT_PCM_16 },
	{ "AU", ".au .snd ", .native = SF_FORMAT_AU | SF_FORMAT_PCM_16 },
	{ "CAF", ".caf ", .native = SF_FORMAT_CAF | SF_FORMAT_PCM_16 },
	{ "Wave64", ".w64 ", .native = SF_FORMAT_W64 | SF_FORMAT_PCM_16 },
	{ "Ogg Vorbis", ".ogg .oga ", .native = SF_FORMAT_OGG | SF_FORMAT_VORBIS },
	{ "Ogg Opus", ".opus ", .native = SF_FORMAT_OGG | SF_FORMAT_OPUS, .compression = 0.5 },
	{ "MP3", ".mp3 ", .dull = true, .native = SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III },
	{ "M4A", ".m4a .m4b .m4r ", .coding = { AAC("ipod") } },
	{ "MP4", ".mp4 ", .coding = { AAC("mp4") } },
	{ "QuickTime", ".mov ", .coding = { AAC("mov") } },
	{ "3GP", ".3gp .3gpp .3ga ", .coding = { AAC("3gp") } },
	{ "3G2", ".3g2 ", .coding = { AAC("3g2") } },
	{ "AAC", ".aac ", .coding = { AAC("adts") } },
	{ "WebM", ".webm .weba ", .coding = { OPUS("webm") } },
	{ "Matroska", ".mka .mkv ", .coding = { OPUS("matroska") } },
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

struct encoder {
	/* One of these two is in use. */
	SNDFILE *file;
	struct ffmpeg ffmpeg;

	struct outfile *out;
	int fd; /* a file that can seek, or -1 if @out takes bare samples */
	int err; /* the first */
};

static sf_count_t seek(sf_count_t offset, int whence, void *owner)
{
	return lseek(((struct encoder *)owner)->fd, offset, whence);
}

static sf_count_t tell(void *owner)
{
	return seek(0, SEEK_CUR, owner);
}

static sf_count_t get_size(void *owner)
{
	struct stat info;

	return fstat(((struct encoder *)owner)->fd, &info) ? 0 : info.st_size;
}

/* libsndfile would lose the cause of an error. */
static sf_count_t write_bytes(const void *bytes, sf_count_t count, void *owner)
{
	struct encoder *encoder = owner;

	if (!encoder->err)
		encoder->err = encoder->fd < 0 ? outfile_write(encoder->out, bytes, count) :
						 write_all(encoder->fd, bytes, count);
	return count;
}

static int open_native(struct encoder *encoder, int format, double compression, int rate)
{
	SF_VIRTUAL_IO io = { get_size, seek, NULL, write_bytes, tell };
	SF_INFO info = { .samplerate = rate, .channels = 1, .format = format };

	encoder->file = sf_open_virtual(&io, SFM_WRITE, &info, encoder);
	if (!encoder->file)
		return encoder->err ? encoder->err : -ENOEXEC;
	sf_command(encoder->file, SFC_SET_COMPRESSION_LEVEL, &compression, sizeof(compression));
	return encoder->err;
}

/* libsndfile writes no WAV to a pipe. Sizes of all ones say that the length is unknown. */
static int open_stream(struct encoder *encoder, int rate)
{
	const uint32_t rates[] = { htole32(rate), htole32(rate * sizeof(int16_t)) };

	outfile_write(encoder->out, "RIFF\xff\xff\xff\xffWAVEfmt \x10\0\0\0\1\0\1\0", 24);
	outfile_write(encoder->out, rates, sizeof(rates));
	outfile_write(encoder->out, "\2\0\x10\0data\xff\xff\xff\xff", 12);
	return open_native(encoder, SF_FORMAT_RAW | SF_FORMAT_PCM_16 | SF_ENDIAN_LITTLE, 0, rate);
}

int encoder_open(struct encoder **result, struct outfile *out, const struct file_format *format,
		 int rate)
{
	struct encoder *encoder = calloc(1, sizeof(*encoder));

	*result = encoder;
	if (!encoder)
		return -ENOMEM;
	*encoder = (struct encoder){ .out = out, .fd = -1 };
	if ((format->native & SF_FORMAT_TYPEMASK) == SF_FORMAT_WAV && !outfile_can_seek(out))
		return encoder->err = open_stream(encoder, rate);
	encoder->fd = outfile_descriptor(out);
	if (encoder->fd < 0)
		encoder->err = encoder->fd;
	else if (format->native)
		encoder->err = open_native(encoder, format->native, format->compression, rate);
	else
		encoder->err = ffmpeg_encode(&encoder->ffmpeg, encoder->fd, rate, &format->coding);
	return encoder->err;
}

int encoder_write(struct encoder *encoder, const int16_t *samples, size_t count)
{
	if (encoder->err)
		return encoder->err;
	if (encoder->file) {
		if (sf_write_short(encoder->file, samples, (sf_count_t)count) < (sf_count_t)count)
			encoder->err = -EBADMSG;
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
	err = encoder->file ? sf_close(encoder->file) : ffmpeg_finish(&encoder->ffmpeg);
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
