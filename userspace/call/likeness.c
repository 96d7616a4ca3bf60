// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "call/likeness.h"

/* An echo that matters is strong, so one sample in this many is enough to find it. */
#define STRIDE 10
#define LOOK_EVERY 10 /* blocks */
#define KEEP 0.9f /* at each look, for a memory of a second */
#define SIGNIFICANT 25 /* five standard deviations, squared */
/* A hello repeats, and so is alike at several lags. The first that is this near the best wins. */
#define NEAR_BEST 0.8f
/* Keeps the sums of a silent line from fading into slow denormal numbers. */
#define LEAST_ENERGY 1.0f

static float narrow_sample(const int16_t *block, int rate, int tick)
{
	const int factor = rate / NARROW_RATE;
	int sum = 0;

	for (int i = 0; i < factor; i++)
		sum += block[tick * factor + i];
	return (float)sum;
}

void likeness_send(struct likeness *likeness, const int16_t *block, int rate)
{
	for (int tick = 0; tick < CALL_BLOCK_TICKS; tick++)
		past_add(&likeness->sent, narrow_sample(block, rate, tick));
}

static void look(struct likeness *likeness)
{
	const float *correlation = likeness->correlation;
	const bool silent = MIN(likeness->sent_energy, likeness->line_energy) < LEAST_ENERGY;
	const float keep = silent ? 0 : KEEP;
	float best = 0;

	for (int lag = 0; lag < SIDETONE_WITHIN; lag++)
		best = MAX(best, fabsf(correlation[lag]));
	for (likeness->lag = 0; fabsf(correlation[likeness->lag]) < NEAR_BEST * best;)
		likeness->lag++;
	likeness->share = silent ? 0 : best / likeness->sent_energy * best / likeness->line_energy;
	if (likeness->share * likeness->weight < SIGNIFICANT)
		likeness->share = 0;

	past_fade(likeness->correlation, SIDETONE_WITHIN, keep);
	likeness->sent_energy *= keep;
	likeness->line_energy *= keep;
	likeness->weight *= keep;
}

void likeness_hear(struct likeness *likeness, const int16_t *block, int rate)
{
	for (int tick = (int)(likeness->blocks % STRIDE); tick < CALL_BLOCK_TICKS; tick += STRIDE) {
		const float *sent = past_from(&likeness->sent, CALL_BLOCK_TICKS - 1 - tick);
		const float line = narrow_sample(block, rate, tick);

		likeness->sent_energy += *sent * *sent;
		if (line == 0)
			continue;
		past_weigh(likeness->correlation, sent, SIDETONE_WITHIN, line);
		likeness->line_energy += line * line;
		likeness->weight++;
	}
	if (++likeness->blocks % LOOK_EVERY == 0)
		look(likeness);
}
