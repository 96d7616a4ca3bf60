// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <math.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "lab/rate.h"
#include "lab/sound.h"
#include "lab/support.h"

int16_t *sound_extend(struct sound *sound, size_t count)
{
	if (!sound->samples || sound->count + count > sound->capacity) {
		sound->capacity = 2 * (sound->count + count) + 1;
		sound->samples = must(realloc(sound->samples, sound->capacity * sizeof(int16_t)));
	}
	sound->count += count;
	return memset(sound->samples + sound->count - count, 0, count * sizeof(int16_t));
}

void sound_append(struct sound *sound, const int16_t *samples, size_t count)
{
	if (count)
		memcpy(sound_extend(sound, count), samples, count * sizeof(int16_t));
}

void sound_consume(struct sound *sound, size_t count)
{
	if (!count)
		return;
	sound->count -= count;
	memmove(sound->samples, sound->samples + count, sound->count * sizeof(int16_t));
}

void sound_free(struct sound *sound)
{
	free(sound->samples);
	*sound = (struct sound){ 0 };
}

struct sound sound_part(const struct sound *sound, size_t start, size_t count)
{
	if (start >= sound->count)
		return (struct sound){ 0 };
	return (struct sound){ sound->samples + start, .count = MIN(count, sound->count - start) };
}

int16_t sound_round(double value)
{
	return (int16_t)lrint(CLAMP(value, INT16_MIN, INT16_MAX));
}

static SNDFILE *open_file(const char *path, int mode, int hertz, SF_INFO *info)
{
	const char *suffix = strrchr(path, '.');
	SNDFILE *file;

	*info = (SF_INFO){ .samplerate = hertz, .channels = 1 };
	if (!strcmp(path, "-") || (suffix && !strcmp(suffix, ".raw")))
		info->format = SF_FORMAT_RAW | SF_FORMAT_PCM_16 | SF_ENDIAN_LITTLE;
	else if (mode == SFM_WRITE)
		info->format = SF_FORMAT_WAV | SF_FORMAT_PCM_16;
	file = sf_open(path, mode, info);
	if (!file)
		errx(1, "%s: %s", path, sf_strerror(NULL));
	return file;
}

struct sound sound_convert(const struct sound *sound, int from_hz, int to_hz)
{
	struct rate *rate = rate_create(from_hz, to_hz);
	struct sound tail = { 0 }, converted = { 0 };

	if (from_hz != to_hz)
		sound_extend(&tail, from_hz * RATE_DELAY_MS / 1000);
	rate_convert(rate, sound->samples, sound->count, &converted);
	rate_convert(rate, tail.samples, tail.count, &converted);
	rate_destroy(rate);
	sound_free(&tail);
	return converted;
}

struct sound sound_load_at(const char *path, int hertz)
{
	struct sound sound = { 0 }, converted;
	SF_INFO info;
	SNDFILE *file = open_file(path, SFM_READ, hertz, &info);
	float block[4096];
	sf_count_t frames;

	while ((frames = sf_readf_float(file, block, ARRAY_SIZE(block) / info.channels)) > 0) {
		int16_t *out = sound_extend(&sound, frames);

		for (sf_count_t i = 0; i < frames; i++) {
			double sum = 0;

			for (int channel = 0; channel < info.channels; channel++)
				sum += block[i * info.channels + channel];
			out[i] = sound_round(sum * FULL_SCALE / info.channels);
		}
	}
	sf_close(file);
	converted = sound_convert(&sound, info.samplerate, hertz);
	sound_free(&sound);
	return converted;
}

void sound_save(const struct sound *sound, int hertz, const char *path)
{
	SF_INFO info;
	SNDFILE *file = open_file(path, SFM_WRITE, hertz, &info);

	if (sf_write_short(file, sound->samples, (sf_count_t)sound->count) !=
	    (sf_count_t)sound->count)
		errx(1, "%s: %s", path, sf_strerror(file));
	sf_close(file);
}
