// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "voice/echo_finder.h"

enum {
	BLOCK = ECHO_FINDER_BLOCK,
	LAGS = ECHO_FINDER_LAGS,
	DELAYS = LAGS / BLOCK,
};

/* Sound below this RMS, in steps of 16 bits, is not brought up to the common level. */
#define QUIET 10.0F
#define LOOK_BLOCKS 20
/* What is left of the evidence after each look: it lasts about two seconds. */
#define MEMORY 0.9F
/* An echo has this many times the mean energy of all delays, at this many looks in a row. */
#define PROMINENCE 6.0F
#define VOTES 3
/* After this many looks without one, there is no echo, as with a headset. */
#define VAIN_LOOKS 20

/* Makes a block at the finder's rate. Returns whether there was any sound. */
static bool reduce(const int16_t *samples, size_t count, float *last, float *out)
{
	const size_t step = count / BLOCK;
	float energy = 0, scale;

	for (size_t i = 0; i < BLOCK; i++) {
		float mean = 0;

		for (size_t j = 0; j < step; j++)
			mean += samples[i * step + j];
		mean /= (float)step;
		out[i] = mean - *last;
		*last = mean;
		energy += out[i] * out[i] / BLOCK;
	}
	scale = 1 / sqrtf(energy + QUIET * QUIET);
	for (size_t i = 0; i < BLOCK; i++)
		out[i] *= scale;
	return energy > QUIET * QUIET;
}

static void correlate(float *restrict correlation, const float *restrict speaker, const float *mic)
{
	/* Four samples a pass, since the time goes into loading and storing the sums. */
	for (int i = 0; i < BLOCK; i += 4) {
		const float *before = speaker + BLOCK - 4 - i;
		const float a = mic[i + 3], b = mic[i + 2], c = mic[i + 1], d = mic[i];

		for (int lag = 0; lag < LAGS; lag++)
			correlation[lag] += a * before[lag] + b * before[lag + 1] +
					    c * before[lag + 2] + d * before[lag + 3];
	}
}

/* Returns the delay that stands out, in blocks, and lets the evidence age. */
static int look(struct echo_finder *finder)
{
	float most = 0, total = 0;
	int best = 0;

	for (int delay = 0; delay < DELAYS; delay++) {
		float energy = 0;

		for (int lag = delay * BLOCK; lag < (delay + 1) * BLOCK; lag++) {
			energy += finder->correlation[lag] * finder->correlation[lag];
			finder->correlation[lag] *= MEMORY;
		}
		total += energy;
		if (energy > most) {
			most = energy;
			best = delay;
		}
	}
	return most > 1 && most > PROMINENCE * total / DELAYS ? best : ECHO_NOT_FOUND;
}

static int vote(struct echo_finder *finder, int delay)
{
	if (delay == ECHO_NOT_FOUND || abs(delay - finder->candidate) > 1)
		finder->votes = 0;
	if (delay == ECHO_NOT_FOUND)
		return ECHO_NOT_FOUND;
	finder->candidate = delay;
	finder->votes = MIN(finder->votes + 1, VOTES);
	if (finder->votes < VOTES)
		return ECHO_NOT_FOUND;
	finder->vain_looks = 0;
	finder->found = true;
	return delay * VOICE_BLOCK_MS;
}

int echo_finder_add(struct echo_finder *finder, const int16_t *mic, const int16_t *speaker,
		    size_t count)
{
	float block[BLOCK];
	bool listening;

	if (reduce(speaker, count, &finder->last_speaker, block))
		finder->audible = DELAYS;
	else if (finder->audible)
		finder->audible--;
	memmove(finder->speaker + BLOCK, finder->speaker, LAGS * sizeof(*finder->speaker));
	for (int i = 0; i < BLOCK; i++)
		finder->speaker[i] = block[BLOCK - 1 - i];

	listening = mic && finder->audible;
	if (listening) {
		reduce(mic, count, &finder->last_mic, block);
		correlate(finder->correlation, finder->speaker, block);
	}
	explicit_bzero(block, sizeof(block));
	if (!listening || ++finder->blocks < LOOK_BLOCKS)
		return ECHO_NOT_FOUND;
	finder->blocks = 0;
	finder->vain_looks = MIN(finder->vain_looks + 1, VAIN_LOOKS);
	return vote(finder, look(finder));
}

bool echo_finder_suspects(const struct echo_finder *finder)
{
	return finder->audible && finder->vain_looks < VAIN_LOOKS;
}

bool echo_finder_has_found(const struct echo_finder *finder)
{
	return finder->found;
}

bool echo_finder_rules_out(const struct echo_finder *finder)
{
	return !finder->found && finder->vain_looks == VAIN_LOOKS;
}

void echo_finder_doubt(struct echo_finder *finder)
{
	memset(finder->correlation, 0, sizeof(finder->correlation));
	finder->votes = 0;
	finder->vain_looks = 0;
	finder->found = false;
}
