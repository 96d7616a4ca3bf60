// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "call/line/likeness.h"

/* An echo that matters is strong, so one sample in this many is enough to find it. */
#define STRIDE 10
#define PASS 4
_Static_assert(CALL_BLOCK_TICKS % (PASS * STRIDE) == 0, "a block is whole passes");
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

/* One pass for four samples, since the time goes into loading and storing the sums. */
static void correlate(float *restrict sums, const float *restrict sent, const float line[PASS])
{
	const float a = line[0], b = line[1], c = line[2], d = line[3];

	for (int lag = 0; lag < SIDETONE_WITHIN; lag++)
		sums[lag] += a * sent[lag] + b * sent[lag + STRIDE] + c * sent[lag + 2 * STRIDE] +
			     d * sent[lag + 3 * STRIDE];
}

void likeness_hear(struct likeness *likeness, const int16_t *block, int rate)
{
	for (int back = (int)(likeness->blocks % STRIDE); back < CALL_BLOCK_TICKS;
	     back += PASS * STRIDE) {
		const float *sent = past_from(&likeness->sent, back);
		float line[PASS];

		for (int i = 0; i < PASS; i++) {
			line[i] = narrow_sample(block, rate,
						CALL_BLOCK_TICKS - 1 - back - i * STRIDE);
			likeness->sent_energy += sent[i * STRIDE] * sent[i * STRIDE];
			likeness->line_energy += line[i] * line[i];
			likeness->weight += line[i] != 0;
		}
		correlate(likeness->correlation, sent, line);
	}
	if (++likeness->blocks % LOOK_EVERY == 0)
		look(likeness);
}
