// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <string.h>

#include "voice/conceal.h"

/* Periods of 50 to 200 Hz. A higher voice has a multiple of its period among them. */
#define MIN_PITCH_MS 5
#define PITCH_WINDOW_MS 15
#define HOLD_MS 10
#define BLEND_MS 5

void conceal_init(struct conceal *conceal, int rate)
{
	explicit_bzero(conceal, sizeof(*conceal));
	conceal->per_ms = MS_TO_SAMPLES(1, rate);
}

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
	const int longest = CONCEAL_MAX_PITCH_MS * conceal->per_ms;
	int best = longest;
	float best_score = 0;

	for (int lag = MIN_PITCH_MS * conceal->per_ms; lag <= longest; lag++) {
		int64_t product = 0, energy = 1;
		float score;

		for (int age = 1; age <= PITCH_WINDOW_MS * conceal->per_ms; age++) {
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
	if (conceal->blend == BLEND_MS * conceal->per_ms)
		return conceal->pitch;

	pitch = find_pitch(conceal);
	/* Tilting the period by this much makes it join on to the last sample, and to itself. */
	step = past(conceal, 1) - past(conceal, 1 + pitch);
	for (int i = 0; i < pitch; i++)
		conceal->period[i] =
			saturate16(past(conceal, pitch - i) + step * (pitch - 1 - i) / pitch);
	conceal->pitch = pitch;
	conceal->repeated = 0;
	conceal->blend = BLEND_MS * conceal->per_ms;
	return pitch;
}

static int repeat(struct conceal *conceal)
{
	const int fall = (CONCEAL_FADE_MS - HOLD_MS) * conceal->per_ms;
	int left = CONCEAL_FADE_MS * conceal->per_ms - conceal->repeated;

	if (!left)
		return 0;
	return conceal->period[conceal->repeated++ % conceal->pitch] * MIN(left, fall) / fall;
}

int16_t conceal_fill(struct conceal *conceal)
{
	conceal_break(conceal);
	return emit(conceal, repeat(conceal));
}

int16_t conceal_pass(struct conceal *conceal, int16_t sample)
{
	const int whole = BLEND_MS * conceal->per_ms;
	int old = conceal->blend;

	if (!old)
		return emit(conceal, sample);
	conceal->blend--;
	return emit(conceal, (repeat(conceal) * old + sample * (whole - old)) / whole);
}
