/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The recent past of a signal, laid out for correlating another with it at many lags. */
#ifndef DOV_CALL_LINE_DELAY_LINE_H
#define DOV_CALL_LINE_DELAY_LINE_H

#include "base/ticks.h"
#include "call/line/limits.h"

#define PAST_TICKS (SIDETONE_WITHIN + SIDETONE_SPAN + CALL_BLOCK_TICKS)
#define PAST_SAMPLES TICKS_TO_SAMPLES(PAST_TICKS, LINE_MAX_RATE)
/* Runs of lags are multiples of this, which lets the compiler use vectors. */
#define PAST_RUN 8

/* The fields are private. All zeros is silence. */
struct past {
	int newest;
	float samples[2 * PAST_SAMPLES]; /* twice over, so that no run wraps */
};

static inline void past_add(struct past *past, float sample)
{
	past->newest = (past->newest ? past->newest : PAST_SAMPLES) - 1;
	past->samples[past->newest] = past->samples[past->newest + PAST_SAMPLES] = sample;
}

/* The samples from @back before the newest, going into the past. */
static inline const float *past_from(const struct past *past, int back)
{
	return past->samples + past->newest + back;
}

/* Adds @weight times a run of @count samples to @sums. */
static inline void past_weigh(float *restrict sums, const float *restrict run, int count,
			      float weight)
{
	for (int i = 0; i < count / PAST_RUN * PAST_RUN; i++)
		sums[i] += weight * run[i];
}

static inline void past_fade(float *sums, int count, float keep)
{
	for (int i = 0; i < count / PAST_RUN * PAST_RUN; i++)
		sums[i] *= keep;
}

#endif
