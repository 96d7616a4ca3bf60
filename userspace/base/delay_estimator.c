// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <string.h>

#include "base/delay_estimator.h"

#define PASS 4 /* samples at a time, since the time goes into loading and storing the sums */
#define KEEP 0.9f /* of the evidence, at each look */
#define SIGNIFICANT 25 /* five standard deviations, squared */
/* A signal that repeats is alike at several lags. The first that is this near the best wins. */
#define NEAR_BEST 0.8f
/* Keeps the sums of silence from fading into slow denormal numbers. */
#define LEAST_ENERGY 1.0f

static int block_size(const struct delay_search *search)
{
	return CALL_BLOCK(search->rate);
}

void delay_reduce(const struct delay_search *search, const int16_t *samples, int count, float *out)
{
	const int step = count / block_size(search);

	for (int i = 0; i < block_size(search); i++) {
		int sum = 0;

		for (int j = 0; j < step; j++)
			sum += samples[i * step + j];
		out[i] = (float)sum / (float)step;
	}
}

void delay_estimator_send(struct delay_estimator *e, const struct delay_search *search,
			  const float *block)
{
	const int count = block_size(search);

	memmove(e->sent + count, e->sent, search->lags * sizeof(*e->sent));
	for (int i = 0; i < count; i++)
		e->sent[i] = block[count - 1 - i];
}

static void find_peak(struct delay_estimator *e, int lags)
{
	float best = 0;

	for (int lag = 0; lag < lags; lag++)
		best = MAX(best, fabsf(e->correlation[lag]));
	for (e->lag = 0; fabsf(e->correlation[e->lag]) < NEAR_BEST * best;)
		e->lag++;
	e->share = best / e->sent_energy * best / e->heard_energy;
	if (e->share * e->weight < SIGNIFICANT)
		e->share = 0;
}

static void find_block(struct delay_estimator *e, int lags, int size)
{
	const int blocks = lags / size;
	float most = 0, total = 0;

	for (int block = 0; block < blocks; block++) {
		float energy = 0;

		for (int lag = block * size; lag < (block + 1) * size; lag++)
			energy += e->correlation[lag] * e->correlation[lag];
		total += energy;
		if (energy > most) {
			most = energy;
			e->block = block;
		}
	}
	e->prominence = most > LEAST_ENERGY ? most * (float)blocks / total : 0;
}

static void look(struct delay_estimator *e, const struct delay_search *search)
{
	const float keep = MIN(e->sent_energy, e->heard_energy) < LEAST_ENERGY ? 0 : KEEP;

	e->share = e->prominence = 0;
	if (keep > 0) {
		find_peak(e, search->lags);
		find_block(e, search->lags, block_size(search));
	}
	for (int lag = 0; lag < search->lags; lag++)
		e->correlation[lag] *= keep;
	e->sent_energy *= keep;
	e->heard_energy *= keep;
	e->weight *= keep;
}

/* The count is seen to be a multiple of 8, which lets the compiler use vectors. */
static void correlate(float *restrict sums, int lags, const float *restrict sent, int stride,
		      const float heard[PASS])
{
	const float a = heard[0], b = heard[1], c = heard[2], d = heard[3];

	for (int lag = 0; lag < lags / 8 * 8; lag++)
		sums[lag] += a * sent[lag] + b * sent[lag + stride] + c * sent[lag + 2 * stride] +
			     d * sent[lag + 3 * stride];
}

bool delay_estimator_hear(struct delay_estimator *e, const struct delay_search *search,
			  const float *block)
{
	const int count = block_size(search), stride = search->stride;

	for (int back = (int)(e->blocks % stride); back < count; back += PASS * stride) {
		const float *sent = e->sent + back;
		float heard[PASS];

		for (int i = 0; i < PASS; i++) {
			heard[i] = block[count - 1 - back - i * stride];
			e->sent_energy += sent[i * stride] * sent[i * stride];
			e->heard_energy += heard[i] * heard[i];
			e->weight += heard[i] != 0;
		}
		correlate(e->correlation, search->lags, sent, stride, heard);
	}
	if (++e->blocks % search->look_every)
		return false;
	look(e, search);
	return true;
}

void delay_estimator_doubt(struct delay_estimator *e)
{
	memset(e->correlation, 0, sizeof(e->correlation));
	e->sent_energy = e->heard_energy = e->weight = 0;
}
