// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "unit/recording.h"
#include "unit/unit.h"

#define WIDE_LENGTH 160000
#define WAV_HEADER_BYTES 44

static void read_samples(const char *name, long offset, int16_t *samples, size_t count)
{
	char path[128];
	FILE *file;

	snprintf(path, sizeof(path), "/usr/share/codec2/raw/%s", name);
	file = fopen(path, "rb");
	assert_non_null(file);
	assert_non_null(samples);
	assert_int_equal(fseek(file, offset, SEEK_SET), 0);
	assert_int_equal(fread(samples, sizeof(*samples), count, file), count);
	fclose(file);
}

int16_t *recording_load(const char *name, size_t count)
{
	int16_t *samples = calloc(count, sizeof(*samples));
	char file[64];

	snprintf(file, sizeof(file), "%s.raw", name);
	read_samples(file, 0, samples, count);
	return samples;
}

int16_t *recording_load_wide(size_t count)
{
	int16_t *samples = calloc(count, sizeof(*samples));

	for (size_t at = 0; at < count; at += WIDE_LENGTH)
		read_samples("speech_orig_16k.wav", WAV_HEADER_BYTES, samples + at,
			     MIN(count - at, WIDE_LENGTH));
	return samples;
}

double recording_level(const int16_t *samples, size_t count)
{
	double energy = 0;

	for (size_t i = 0; i < count; i++)
		energy += samples[i] * samples[i];
	return 10 * log10(1 + energy / count);
}

int recording_steepest(const int16_t *samples, size_t count)
{
	int steepest = 0;

	for (size_t i = 1; i < count; i++)
		steepest = MAX(steepest, abs(samples[i] - samples[i - 1]));
	return steepest;
}
