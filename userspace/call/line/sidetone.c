// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The far end never pauses, so a filter that follows the gradient would learn too slowly. This one
 * solves for least squares, a tap at a time, and takes up only taps that chance does not explain.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/delay_estimator.h"
#include "call/line/delay_line.h"
#include "call/line/sidetone.h"

#define MAX_TAPS TICKS_TO_SAMPLES(SIDETONE_SPAN, LINE_MAX_RATE)
#define STEPS 16 /* of the solver, in a block */
#define SIGNIFICANT 16 /* four standard deviations, squared */
#define SPREAD_TICKS 6
#define LOAD_BLOCKS 2
#define SLOW_KEEP 0.9975f /* for a memory of four seconds */
#define FAST_KEEP 0.95f
/* Shares of the line's power. The headers of the two directions' frames are alike by less. */
#define WORTH_A_TAP 0.02f
#define WORTH_CANCELLING 0.05f
#define MOST_ALIKE 0.3f /* are two ends' hellos */
#define LOUD 0.5f
#define DROWNING 0.997f /* what is left of such an echo may be all that is left */
/* In blocks. A far end's hello is decoded before a filter that it misled would be put to use. */
#define PROVEN_AFTER 70
#define GIVE_UP_AFTER 30

/* An echo that matters is strong, so one sample in ten is enough to find it. */
static const struct delay_search search = {
	.rate = NARROW_RATE,
	.lags = SIDETONE_WITHIN,
	.stride = 10,
	.look_every = 10,
};

struct filter {
	int first; /* the lag of the first tap, in samples */
	float taps[MAX_TAPS];
	bool open[MAX_TAPS]; /* taps that are known to be needed */
	float own[MAX_TAPS]; /* the correlation of what was sent with itself */
	float left[MAX_TAPS]; /* and with what the taps leave of the line */
	float left_energy, weight; /* over the same time */
	float before, after; /* the line's recent energy */
	int helped_for, vain_for;
};

struct sidetone {
	int rate; /* 0 while the two differ */
	bool fresh; /* a block was sent since the last one came in */
	bool learning, in_use;
	struct delay_estimator echo;
	struct delay_line sent;
	struct filter filter;
};

struct sidetone *sidetone_create(void)
{
	struct sidetone *sidetone = calloc(1, sizeof(*sidetone));

	if (sidetone)
		sidetone->rate = NARROW_RATE;
	return sidetone;
}

void sidetone_reset(struct sidetone *sidetone, int in_rate, int out_rate)
{
	memset(sidetone, 0, sizeof(*sidetone));
	sidetone->rate = in_rate == out_rate ? in_rate : 0;
}

void sidetone_send(struct sidetone *sidetone, const int16_t *block)
{
	float narrow[CALL_BLOCK_TICKS];

	if (!sidetone->rate)
		return;
	delay_reduce(&search, block, CALL_BLOCK(sidetone->rate), narrow);
	delay_estimator_send(&sidetone->echo, &search, narrow);
	for (int i = 0; i < CALL_BLOCK(sidetone->rate); i++)
		delay_line_add(&sidetone->sent, block[i]);
	sidetone->fresh = true;
}

static int tap_count(const struct sidetone *sidetone)
{
	return TICKS_TO_SAMPLES(SIDETONE_SPAN, sidetone->rate);
}

/* No signal reaches 12 kHz, so at the highest rate every other sample says it all. */
static int stride(const struct sidetone *sidetone)
{
	return sidetone->rate == LINE_MAX_RATE ? 2 : 1;
}

/* The mean square of an entry of left[] that is mere chance, if both ends' spectra are alike. */
static float chance(const struct sidetone *sidetone)
{
	const struct filter *filter = &sidetone->filter;
	float colour = 1;

	for (int lag = stride(sidetone); lag < tap_count(sidetone) / 8; lag += stride(sidetone))
		colour += 2 * powf(filter->own[lag] / filter->own[0], 2);
	return colour * filter->own[0] * filter->left_energy / filter->weight;
}

/* An echo that falls between two samples, or has been through a filter, spreads over more. */
static void open_around(struct sidetone *sidetone, int tap)
{
	const int reach = TICKS_TO_SAMPLES(SPREAD_TICKS, sidetone->rate);

	for (int i = MAX(tap - reach, 0); i <= MIN(tap + reach, tap_count(sidetone) - 1); i++)
		sidetone->filter.open[i] = true;
}

static void solve(struct sidetone *sidetone)
{
	struct filter *filter = &sidetone->filter;
	const int count = tap_count(sidetone), block = CALL_BLOCK(sidetone->rate);
	/* In the first moments own[] is rough, and might let the taps run away. */
	const float load = filter->own[0] * (float)(LOAD_BLOCKS * block) / filter->weight;
	const float least = sqrtf(MAX(SIGNIFICANT * chance(sidetone),
				      WORTH_A_TAP * filter->own[0] * filter->left_energy));

	for (int step = 0; step < STEPS; step++) {
		float most = 0, change;
		int tap = 0;

		for (int i = 0; i < count; i++) {
			const float size = fabsf(filter->left[i]);

			if (size > most && (size > least || filter->open[i])) {
				most = size;
				tap = i;
			}
		}
		if (most == 0)
			return;
		if (most > least)
			open_around(sidetone, tap);
		change = filter->left[tap] / (filter->own[0] + load);
		filter->left[tap] -= change * load;
		filter->taps[tap] += change;
		for (int i = 0; i < count; i++)
			filter->left[i] -= change * filter->own[abs(i - tap)];
	}
}

/* @left is what the taps leave of the latest block, its last sample first. */
static void learn(struct sidetone *sidetone, const float *left)
{
	struct filter *filter = &sidetone->filter;
	const int count = tap_count(sidetone);

	run_fade(filter->own, count, SLOW_KEEP);
	run_fade(filter->left, count, SLOW_KEEP);
	filter->left_energy *= SLOW_KEEP;
	filter->weight *= SLOW_KEEP;
	for (int i = 0; i < CALL_BLOCK(sidetone->rate); i += stride(sidetone)) {
		const float *sent = delay_line_from(&sidetone->sent, filter->first + i);

		run_weigh(filter->own, sent, count, *sent);
		run_weigh(filter->left, sent, count, left[i]);
		filter->left_energy += left[i] * left[i];
		filter->weight++;
	}
	if (filter->own[0] > filter->weight)
		solve(sidetone);
}

static float energy(const float *samples, int count)
{
	float sum = 0;

	for (int i = 0; i < count; i++)
		sum += samples[i] * samples[i];
	return sum;
}

/* The share of the line's power that the filter removes. */
static float removed(const struct filter *filter)
{
	return 1 - (filter->after + 1) / (filter->before + 1);
}

static void judge(struct sidetone *sidetone, bool lookalike)
{
	struct filter *filter = &sidetone->filter;
	const bool helps = removed(filter) > (sidetone->in_use ? 0 : WORTH_CANCELLING);

	filter->helped_for = helps && !lookalike ? MIN(filter->helped_for + 1, PROVEN_AFTER) : 0;
	filter->vain_for = helps ? 0 : filter->vain_for + 1;
	sidetone->in_use = helps && (sidetone->in_use || filter->helped_for == PROVEN_AFTER);
	if (filter->vain_for >= GIVE_UP_AFTER || (lookalike && !sidetone->in_use))
		sidetone->learning = false;
}

/* The filter moves to an echo that it does not span, if that is worth more than it removes. */
static void aim(struct sidetone *sidetone)
{
	const int lag = TICKS_TO_SAMPLES(sidetone->echo.lag, sidetone->rate);
	const float share = sidetone->echo.share;
	struct filter *filter = &sidetone->filter;
	const bool spanned = lag >= filter->first && lag < filter->first + tap_count(sidetone);

	if (share < WORTH_CANCELLING ||
	    (sidetone->learning && (spanned || share < removed(filter) + WORTH_CANCELLING)))
		return;
	memset(filter, 0, sizeof(*filter));
	filter->first = MAX(lag - tap_count(sidetone) / 2, 0);
	sidetone->learning = true;
	sidetone->in_use = false;
}

static void run_filter(struct sidetone *sidetone, int16_t *block, bool lookalike)
{
	struct filter *filter = &sidetone->filter;
	const float *sent = delay_line_from(&sidetone->sent, filter->first);
	const int count = CALL_BLOCK(sidetone->rate);
	float left[CALL_BLOCK(LINE_MAX_RATE)] = { 0 };
	float before;

	for (int i = 0; i < count; i++)
		left[i] = block[count - 1 - i];
	before = energy(left, count);
	for (int tap = 0; tap < tap_count(sidetone); tap++)
		if (filter->taps[tap] != 0)
			run_weigh(left, sent + tap, count, -filter->taps[tap]);
	/* A pause of ours says nothing of the echo. */
	if (energy(sent + tap_count(sidetone) / 2, count) > 0) {
		filter->before = filter->before * FAST_KEEP + before;
		filter->after = filter->after * FAST_KEEP + energy(left, count);
		learn(sidetone, left);
		judge(sidetone, lookalike);
	}
	for (int i = 0; i < count && sidetone->in_use; i++)
		block[count - 1 - i] = (int16_t)lrintf(CLAMP(left[i], INT16_MIN, INT16_MAX));
}

void sidetone_cancel(struct sidetone *sidetone, int16_t *block, bool lookalike)
{
	float narrow[CALL_BLOCK_TICKS];

	if (!sidetone->fresh)
		return;
	sidetone->fresh = false;
	delay_reduce(&search, block, CALL_BLOCK(sidetone->rate), narrow);
	delay_estimator_hear(&sidetone->echo, &search, narrow);
	lookalike &= sidetone->echo.share < MOST_ALIKE;
	if (!lookalike)
		aim(sidetone);
	if (sidetone->learning)
		run_filter(sidetone, block, lookalike);
}

bool sidetone_is_cancelled(const struct sidetone *sidetone)
{
	return sidetone->in_use;
}

bool sidetone_is_in_the_way(const struct sidetone *sidetone)
{
	const struct filter *filter = &sidetone->filter;
	const bool learnt = filter->helped_for == PROVEN_AFTER;

	if (sidetone->in_use)
		return learnt && removed(filter) > DROWNING;
	return !sidetone->learning && sidetone->echo.share > LOUD;
}
