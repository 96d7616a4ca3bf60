// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "lab/lag.h"
#include "lab/support.h"

#define LOUDNESS_MS 10

/* The change in loudness at each of @count ms. */
static double *onsets(const struct sound *sound, int hertz, double speed, int count)
{
	double *curve = must(calloc(count + LOUDNESS_MS, sizeof(*curve)));
	size_t window = MS_TO_SAMPLES(2 * LOUDNESS_MS, hertz);

	for (int ms = 0; ms < count + LOUDNESS_MS; ms++) {
		size_t start = (size_t)(ms * speed * hertz / 1000);
		double energy = 0;

		for (size_t i = start; i < MIN(start + window, sound->count); i++)
			energy += sound->samples[i] * sound->samples[i];
		curve[ms] = pow(energy, 0.25);
	}
	for (int ms = 0; ms < count; ms++)
		curve[ms] = curve[ms + LOUDNESS_MS] - curve[ms];
	return curve;
}

static double dot(const double *a, const double *b, int count)
{
	double sum = 0;

	for (int i = 0; i < count; i++)
		sum += a[i] * b[i];
	return sum;
}

struct lag lag_find(const struct sound *said, const struct sound *heard, int hertz, double speed,
		    int max_ms)
{
	/* The end of what was said is no change in its loudness. */
	int count = MAX((int)(said->count * 1000 / hertz) - 3 * LOUDNESS_MS, 0);
	double *a = onsets(said, hertz, 1, count), *b = onsets(heard, hertz, speed, count + max_ms);
	struct lag lag = { 0 };

	for (int ms = 0; ms < max_ms; ms++) {
		double sum = dot(a, b + ms, count);

		if (sum > lag.match)
			lag = (struct lag){ ms, sum };
	}
	if (lag.match)
		lag.match /= sqrt(dot(a, a, count) * dot(b + lag.ms, b + lag.ms, count));
	free(a);
	free(b);
	return lag;
}
