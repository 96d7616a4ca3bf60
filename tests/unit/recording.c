// SPDX-License-Identifier: GPL-2.0-or-later
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "unit/recording.h"
#include "unit/unit.h"

int16_t *recording_load(const char *name, size_t count)
{
	int16_t *samples = calloc(count, sizeof(*samples));
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/%s.raw", SPEECH_FOLDER, name);
	file = fopen(path, "rb");
	assert_non_null(file);
	assert_non_null(samples);
	assert_int_equal(fread(samples, sizeof(*samples), count, file), count);
	fclose(file);
	return samples;
}

int16_t *recording_load_wide(size_t count)
{
	return recording_load("woman16", count);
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
