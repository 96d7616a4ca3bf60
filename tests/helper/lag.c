// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * lag SAID HEARD: compares two raw 8 kHz recordings by their loudness over time, which a speech
 * codec keeps. Prints by how many milliseconds HEARD is later, and their likeness in percent.
 */
#include <err.h>
#include <math.h>
#include <stdio.h>

#include "base/util.h"
#include "link/mode.h"

#define MAX_MS 120000
#define MAX_LAG_MS 1500
#define SMOOTHING_MS 20

struct envelope {
	int count;
	double level[MAX_MS];
};

static void load(struct envelope *envelope, const char *path)
{
	double energy[SMOOTHING_MS] = { 0 };
	int16_t samples[MS_TO_TICKS(1)];
	FILE *file = fopen(path, "rb");

	if (!file)
		err(1, "%s", path);
	while (envelope->count < MAX_MS && fread(samples, sizeof(samples), 1, file)) {
		double *latest = &energy[envelope->count % SMOOTHING_MS], sum = 0;

		*latest = 0;
		for (size_t i = 0; i < ARRAY_SIZE(samples); i++)
			*latest += samples[i] * samples[i];
		for (int i = 0; i < SMOOTHING_MS; i++)
			sum += energy[i];
		envelope->level[envelope->count++] = sqrt(sqrt(sum));
	}
	fclose(file);
}

static double correlation(const double *x, const double *y, int n)
{
	double sx = 0, sy = 0, sxx = 0, syy = 0, sxy = 0, spread;

	for (int i = 0; i < n; i++) {
		sx += x[i];
		sy += y[i];
		sxx += x[i] * x[i];
		syy += y[i] * y[i];
		sxy += x[i] * y[i];
	}
	spread = sqrt((n * sxx - sx * sx) * (n * syy - sy * sy));
	return spread > 0 ? (n * sxy - sx * sy) / spread : 0;
}

int main(int argc, char **argv)
{
	static struct envelope said, heard;
	double best = 0;
	int best_lag = 0;

	if (argc != 3)
		errx(2, "SAID HEARD");
	load(&said, argv[1]);
	load(&heard, argv[2]);
	for (int lag = 0; lag < MIN(MAX_LAG_MS, heard.count / 2); lag++) {
		double likeness = correlation(said.level, heard.level + lag,
					      MIN(said.count, heard.count - lag));

		if (likeness > best) {
			best = likeness;
			best_lag = lag;
		}
	}
	printf("%d %.0f\n", best_lag, 100 * best);
	return 0;
}
