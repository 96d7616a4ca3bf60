// SPDX-License-Identifier: GPL-2.0-or-later
#include <fftw3.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "message/dehum.h"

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
	dehum_source_fn source;
	void *owner;
	size_t size, half, top_bin;
	int16_t *sound; /* a window's worth */
	float *tones; /* what the windows so far have found in it */
	float *window;
	float *wave; /* what the plans transform to and from @spectrum */
	fftwf_complex *spectrum;
	fftwf_plan forward, backward;
	bool *peaks;
	size_t real[2]; /* the samples in each half that are the source's */
	size_t given; /* of the older half */
	int humming; /* windows in a row; it stays once it is HUM_WINDOWS */
};

struct dehum *dehum_create(dehum_source_fn source, void *owner, int rate)
{
	struct dehum *dehum = calloc(1, sizeof(*dehum));
	size_t size = 1;

	if (!dehum)
		return NULL;
	while (size < (size_t)rate)
		size *= 2;
	*dehum = (struct dehum){
		.source = source,
		.owner = owner,
		.size = size,
		.half = size / 2,
		.top_bin = size * TOP_HZ / rate,
		.sound = calloc(size, sizeof(*dehum->sound)),
		.tones = calloc(size, sizeof(*dehum->tones)),
		.window = calloc(size, sizeof(*dehum->window)),
		.wave = fftwf_alloc_real(size),
		.spectrum = fftwf_alloc_complex(size / 2 + 1),
		.peaks = calloc(size, sizeof(*dehum->peaks)),
	};
	if (!dehum->sound || !dehum->tones || !dehum->window || !dehum->peaks || !dehum->wave ||
	    !dehum->spectrum) {
		dehum_destroy(dehum);
		return NULL;
	}
	dehum->forward =
		fftwf_plan_dft_r2c_1d((int)size, dehum->wave, dehum->spectrum, FFTW_ESTIMATE);
	dehum->backward =
		fftwf_plan_dft_c2r_1d((int)size, dehum->spectrum, dehum->wave, FFTW_ESTIMATE);
	/* Hann's windows add up to 1. */
	for (size_t i = 0; i < size; i++)
		dehum->window[i] = (float)(1 - cos(2 * M_PI * (double)i / (double)size)) / 2;
	return dehum;
}

void dehum_destroy(struct dehum *dehum)
{
	if (!dehum)
		return;
	free(dehum->sound);
	free(dehum->tones);
	free(dehum->window);
	fftwf_destroy_plan(dehum->forward);
	fftwf_destroy_plan(dehum->backward);
	fftwf_free(dehum->wave);
	fftwf_free(dehum->spectrum);
	free(dehum->peaks);
	free(dehum);
}

/* The spectrum mirrors itself above its half. */
static float power_of(const struct dehum *dehum, size_t bin)
{
	const float *value = dehum->spectrum[MIN(bin, dehum->size - bin)];

	return value[0] * value[0] + value[1] * value[1];
}

/* Halves the range of the floats' bits, whose order is that of the powers, to within 0.1 dB. */
static float median_power(const struct dehum *dehum, size_t first)
{
	union {
		float power;
		int32_t bits;
	} bins[BAND_BINS], median = { 0 };

	for (size_t i = 0; i < BAND_BINS; i++)
		bins[i].power = power_of(dehum, first + i);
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
		if (power_of(dehum, bin) > PEAK_RATIO * floor)
			for (size_t i = bin - MIN(bin, SKIRT_BINS); i <= bin + SKIRT_BINS; i++)
				dehum->peaks[i] = true;
}

/* Leaves only the peaks in the spectrum. Returns whether they are strong enough to matter. */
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
	for (size_t bin = 0; bin <= dehum->half; bin++) {
		all += power_of(dehum, bin);
		if (!dehum->peaks[bin])
			dehum->spectrum[bin][0] = dehum->spectrum[bin][1] = 0;
		kept += power_of(dehum, bin);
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
	dehum->real[1] = dehum->source(dehum->owner, newer, half);

	for (size_t i = 0; i < dehum->size; i++)
		dehum->wave[i] = (float)dehum->sound[i] * dehum->window[i];
	fftwf_execute(dehum->forward);
	if (keep_peaks(dehum)) {
		dehum->humming = MIN(dehum->humming + 1, HUM_WINDOWS);
		fftwf_execute(dehum->backward);
		for (size_t i = 0; i < dehum->size; i++)
			dehum->tones[i] += dehum->wave[i] / (float)dehum->size;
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
