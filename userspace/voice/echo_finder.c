// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "voice/echo_finder.h"

#define RATE 2000
#define BLOCK CALL_BLOCK(RATE)

static const struct delay_search search = {
	.rate = RATE,
	.lags = MS_TO_SAMPLES(ECHO_MAX_DELAY_MS, RATE),
	.stride = 1,
	.look_every = 20,
};

/* Sound below this RMS, in steps of 16 bits, is not brought up to the common level. */
#define QUIET 10.0F
/* An echo has this many times the mean energy of all delays, at this many looks in a row. */
#define PROMINENCE 6.0F
#define VOTES 3
/* After this many looks without one, there is no echo, as with a headset. */
#define VAIN_LOOKS 20

/* Makes a whitened and levelled block at RATE. Returns whether there was any sound. */
static bool reduce(const int16_t *samples, size_t count, float *last, float *out)
{
	float energy = 0, scale;

	delay_reduce(&search, samples, (int)count, out);
	for (size_t i = 0; i < BLOCK; i++) {
		const float mean = out[i];

		out[i] = mean - *last;
		*last = mean;
		energy += out[i] * out[i] / (int)BLOCK;
	}
	scale = 1 / sqrtf(energy + QUIET * QUIET);
	for (size_t i = 0; i < BLOCK; i++)
		out[i] *= scale;
	return energy > QUIET * QUIET;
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
	struct delay_estimator *estimator = &finder->estimator;
	float block[BLOCK];
	bool looked = false;

	if (reduce(speaker, count, &finder->last_speaker, block))
		finder->audible = ECHO_MAX_DELAY_MS / VOICE_BLOCK_MS;
	else if (finder->audible)
		finder->audible--;
	delay_estimator_send(estimator, &search, block);
	if (mic && finder->audible) {
		reduce(mic, count, &finder->last_mic, block);
		looked = delay_estimator_hear(estimator, &search, block);
	}
	explicit_bzero(block, sizeof(block));
	if (!looked)
		return ECHO_NOT_FOUND;
	finder->vain_looks = MIN(finder->vain_looks + 1, VAIN_LOOKS);
	return vote(finder, estimator->prominence > PROMINENCE ? estimator->block : ECHO_NOT_FOUND);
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
	delay_estimator_doubt(&finder->estimator);
	finder->votes = 0;
	finder->vain_looks = 0;
	finder->found = false;
}
