// SPDX-License-Identifier: GPL-2.0-or-later
#include <endian.h>
#include <string.h>

#include "base/util.h"
#include "media/wav.h"

#define FORMAT_PCM 1

struct header {
	char riff[4];
	uint32_t riff_size;
	char wave_fmt[8];
	uint32_t format_size;
	uint16_t format, channels;
	uint32_t rate, bytes_per_second;
	uint16_t frame_bytes, bits;
	char data[4];
	uint32_t data_size;
};

static struct header header_for(int rate, uint64_t samples)
{
	uint64_t size = samples ? samples * sizeof(int16_t) : UINT32_MAX;

	return (struct header){
		.riff = "RIFF",
		.riff_size = htole32(MIN(size + sizeof(struct header) - 8, UINT32_MAX)),
		.wave_fmt = "WAVEfmt ",
		.format_size = htole32(16),
		.format = htole16(FORMAT_PCM),
		.channels = htole16(1),
		.rate = htole32(rate),
		.bytes_per_second = htole32(rate * sizeof(int16_t)),
		.frame_bytes = htole16(sizeof(int16_t)),
		.bits = htole16(16),
		.data = "data",
		.data_size = htole32(MIN(size, UINT32_MAX)),
	};
}

int wav_start(struct wav_writer *wav, struct outfile *out, int rate, uint64_t length)
{
	struct header header = header_for(rate, length);

	*wav = (struct wav_writer){ .out = out, .rate = rate };
	return outfile_write(out, &header, sizeof(header));
}

int wav_write(struct wav_writer *wav, const int16_t *samples, size_t count)
{
	int err = 0;

	wav->samples += count;
	if (BYTE_ORDER == LITTLE_ENDIAN)
		return outfile_write(wav->out, samples, count * sizeof(*samples));
	for (size_t i = 0; i < count; i++)
		err = outfile_write(wav->out, &(uint16_t){ htole16(samples[i]) }, sizeof(*samples));
	return err;
}

int wav_finish(struct wav_writer *wav)
{
	struct header header = header_for(wav->rate, wav->samples);

	return outfile_rewrite_start(wav->out, &header, sizeof(header));
}
