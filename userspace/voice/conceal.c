// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "voice/conceal.h"

/* Periods of 50 to 200 Hz. A higher voice has a multiple of its period among them. */
#define MIN_PITCH MS_TO_SAMPLES(5, VOICE_RATE)
#define PITCH_WINDOW MS_TO_SAMPLES(15, VOICE_RATE)
#define HOLD MS_TO_SAMPLES(10, VOICE_RATE)
#define BLEND MS_TO_SAMPLES(5, VOICE_RATE)

/* @age 1 is the latest sample. */
static int past(const struct conceal *conceal, int age)
{
	return conceal->history[(conceal->written - age) % CONCEAL_HISTORY];
}

static int16_t emit(struct conceal *conceal, int sample)
{
	return conceal->history[conceal->written++ % CONCEAL_HISTORY] = saturate16(sample);
}

static int find_pitch(const struct conceal *conceal)
{
	int best = CONCEAL_MAX_PITCH;
	float best_score = 0;

	for (int lag = MIN_PITCH; lag <= CONCEAL_MAX_PITCH; lag++) {
		int64_t product = 0, energy = 1;
		float score;

		for (int age = 1; age <= PITCH_WINDOW; age++) {
			int earlier = past(conceal, age + lag);

			product += past(conceal, age) * earlier;
			energy += earlier * earlier;
		}
		score = product / sqrtf(energy);
		if (score > best_score) {
			best_score = score;
			best = lag;
		}
	}
	return best;
}

int conceal_break(struct conceal *conceal)
{
	int pitch, step;

	/* No speech has passed since the last break. */
	if (conceal->blend == BLEND)
		return conceal->pitch;

	pitch = find_pitch(conceal);
	/* Tilting the period by this much makes it join on to the last sample, and to itself. */
	step = past(conceal, 1) - past(conceal, 1 + pitch);
	for (int i = 0; i < pitch; i++)
		conceal->period[i] =
			saturate16(past(conceal, pitch - i) + step * (pitch - 1 - i) / pitch);
	conceal->pitch = pitch;
	conceal->repeated = 0;
	conceal->blend = BLEND;
	return pitch;
}

static int repeat(struct conceal *conceal)
{
	int left = CONCEAL_FADE - conceal->repeated;

	if (!left)
		return 0;
	return conceal->period[conceal->repeated++ % conceal->pitch] *
	       MIN(left, CONCEAL_FADE - HOLD) / (CONCEAL_FADE - HOLD);
}

int16_t conceal_fill(struct conceal *conceal)
{
	conceal_break(conceal);
	return emit(conceal, repeat(conceal));
}

int16_t conceal_pass(struct conceal *conceal, int16_t sample)
{
	int old = conceal->blend;

	if (!old)
		return emit(conceal, sample);
	conceal->blend--;
	return emit(conceal, (repeat(conceal) * old + sample * (BLEND - old)) / BLEND);
}
