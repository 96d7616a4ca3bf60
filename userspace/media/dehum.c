// SPDX-License-Identifier: GPL-2.0-or-later
#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "media/dehum.h"

#define TOP_HZ 4000
/* A peak has this many times the median power of its band. Noise has so much in 1 bin of 2^20. */
#define PEAK_RATIO 20
#define BAND_BINS 64
/* Of a peak's skirt, on each side. */
#define SKIRT_BINS 2
/* It is hum when peaks have this share of the power, in so many windows in a row. */
#define HUM_SHARE 0.003F
#define HUM_WINDOWS 4

/* Windows overlap by half, and each step finishes the older half. */
struct dehum {
	struct soundfile *file;
	size_t size, half, top_bin;
	int16_t *sound; /* a window's worth */
	float *tones; /* what the windows so far have found in it */
	float complex *spectrum, *turns;
	bool *peaks;
	size_t real[2]; /* the samples in each half that are the file's */
	size_t given; /* of the older half */
	int humming; /* windows in a row; it stays once it is HUM_WINDOWS */
};

struct dehum *dehum_create(struct soundfile *file, int rate)
{
	struct dehum *dehum = calloc(1, sizeof(*dehum));
	size_t size = 1;

	if (!dehum)
		return NULL;
	while (size < (size_t)rate)
		size *= 2;
	*dehum = (struct dehum){
		.file = file,
		.size = size,
		.half = size / 2,
		.top_bin = size * TOP_HZ / rate,
		.sound = calloc(size, sizeof(*dehum->sound)),
		.tones = calloc(size, sizeof(*dehum->tones)),
		.spectrum = calloc(size, sizeof(*dehum->spectrum)),
		.turns = calloc(size, sizeof(*dehum->turns)),
		.peaks = calloc(size, sizeof(*dehum->peaks)),
	};
	if (!dehum->sound || !dehum->tones || !dehum->spectrum || !dehum->turns || !dehum->peaks) {
		dehum_destroy(dehum);
		return NULL;
	}
	for (size_t i = 0; i < size; i++)
		dehum->turns[i] = (float complex)cexp(-2 * M_PI * I * (double)i / (double)size);
	return dehum;
}

void dehum_destroy(struct dehum *dehum)
{
	if (!dehum)
		return;
	free(dehum->sound);
	free(dehum->tones);
	free(dehum->spectrum);
	free(dehum->turns);
	free(dehum->peaks);
	free(dehum);
}

/* C's own looks for infinities, at half the speed. */
static float complex product(float complex a, float complex b)
{
	return __builtin_complex(crealf(a) * crealf(b) - cimagf(a) * cimagf(b),
				 crealf(a) * cimagf(b) + cimagf(a) * crealf(b));
}

/* The radix-2 FFT, in place. */
static void transform(struct dehum *dehum)
{
	float complex *x = dehum->spectrum;

	for (size_t i = 0, reversed = 0, bit; i < dehum->size; i++, reversed |= bit) {
		const float complex held = x[i];

		if (i < reversed) {
			x[i] = x[reversed];
			x[reversed] = held;
		}
		for (bit = dehum->half; reversed & bit; bit /= 2)
			reversed ^= bit;
	}
	for (size_t span = 1, stride = dehum->half; stride; span *= 2, stride /= 2) {
		for (size_t start = 0; start < dehum->size; start += 2 * span) {
			for (size_t i = 0; i < span; i++) {
				const float complex odd =
					product(x[start + span + i], dehum->turns[i * stride]);

				x[start + span + i] = x[start + i] - odd;
				x[start + i] += odd;
			}
		}
	}
}

static float power_of(float complex x)
{
	return crealf(x) * crealf(x) + cimagf(x) * cimagf(x);
}

/* Halves the range of the floats' bits, whose order is that of the powers, to within 0.1 dB. */
static float median_power(const struct dehum *dehum, size_t first)
{
	union {
		float power;
		int32_t bits;
	} bins[BAND_BINS], median = { 0 };

	for (size_t i = 0; i < BAND_BINS; i++)
		bins[i].power = power_of(dehum->spectrum[first + i]);
	for (int32_t bit = 1 << 30; bit >= 1 << 17; bit /= 2) {
		int below = 0;

		for (size_t i = 0; i < BAND_BINS; i++)
			below += bins[i].bits < (median.bits | bit);
		median.bits |= below <= BAND_BINS / 2 ? bit : 0;
	}
	return median.power;
}

static void mark_peaks(struct dehum *dehum, size_t first, float floor)
{
	for (size_t bin = first; bin < first + BAND_BINS; bin++)
		if (power_of(dehum->spectrum[bin]) > PEAK_RATIO * floor)
			for (size_t i = bin - MIN(bin, SKIRT_BINS); i <= bin + SKIRT_BINS; i++)
				dehum->peaks[i] = true;
}

/*
 * Leaves only the peaks, in the form whose transform has their samples as its real part. Returns
 * whether they are strong enough to matter.
 */
static bool keep_peaks(struct dehum *dehum)
{
	float all = 0, kept = 0, below = 0, here = median_power(dehum, 0);

	memset(dehum->peaks, 0, dehum->size * sizeof(*dehum->peaks));
	for (size_t first = 0; first + BAND_BINS <= dehum->top_bin; first += BAND_BINS) {
		const float above = median_power(dehum, first + BAND_BINS);

		/* A signal's edge stands out from its own band too, but not from the next. */
		mark_peaks(dehum, first, MAX(here, MAX(below, above)));
		below = here;
		here = above;
	}
	for (size_t bin = 0; bin < dehum->size; bin++) {
		const float complex x = bin < dehum->half ? dehum->spectrum[bin] : 0;
		const float weight =
			dehum->peaks[bin] ? (bin ? 2.0F : 1.0F) / (float)dehum->size : 0;

		all += power_of(x);
		kept += dehum->peaks[bin] ? power_of(x) : 0;
		dehum->spectrum[bin] = conjf(x) * weight;
	}
	return kept > HUM_SHARE * all;
}

/* Returns false at the end. */
static bool step(struct dehum *dehum)
{
	const size_t half = dehum->half;
	int16_t *newer = dehum->sound + half;

	memcpy(dehum->sound, newer, half * sizeof(*newer));
	memcpy(dehum->tones, dehum->tones + half, half * sizeof(*dehum->tones));
	memset(newer, 0, half * sizeof(*newer));
	memset(dehum->tones + half, 0, half * sizeof(*dehum->tones));
	dehum->given = 0;
	dehum->real[0] = dehum->real[1];
	dehum->real[1] = soundfile_read(dehum->file, newer, half);

	/* Hann's windows add up to 1. */
	for (size_t i = 0; i < dehum->size; i++)
		dehum->spectrum[i] = (float)dehum->sound[i] * (1 - crealf(dehum->turns[i])) / 2;
	transform(dehum);
	if (keep_peaks(dehum)) {
		dehum->humming = MIN(dehum->humming + 1, HUM_WINDOWS);
		transform(dehum);
		for (size_t i = 0; i < dehum->size; i++)
			dehum->tones[i] += crealf(dehum->spectrum[i]);
	} else if (!dehum_found_hum(dehum)) {
		dehum->humming = 0;
	}
	return dehum->real[0] || dehum->real[1];
}

size_t dehum_read(struct dehum *dehum, int16_t *samples, size_t count)
{
	size_t done = 0;

	while (done < count && (dehum->given < dehum->real[0] || step(dehum)))
		for (; done < count && dehum->given < dehum->real[0]; dehum->given++)
			samples[done++] = saturate16(dehum->sound[dehum->given] -
						     (int32_t)lrintf(dehum->tones[dehum->given]));
	return done;
}

bool dehum_found_hum(const struct dehum *dehum)
{
	return dehum->humming >= HUM_WINDOWS;
}
