/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The recent past of a signal, laid out for correlating another with it at many lags. */
#ifndef DOV_CALL_LINE_DELAY_LINE_H
#define DOV_CALL_LINE_DELAY_LINE_H

#include "base/ticks.h"
#include "call/line/limits.h"

#define DELAY_LINE_TICKS (SIDETONE_WITHIN + SIDETONE_SPAN + CALL_BLOCK_TICKS)
#define DELAY_LINE_SAMPLES TICKS_TO_SAMPLES(DELAY_LINE_TICKS, LINE_MAX_RATE)
/* Runs of lags are multiples of this, which lets the compiler use vectors. */
#define DELAY_LINE_RUN 8

/* The fields are private. All zeros is silence. */
struct delay_line {
	int newest;
	float samples[2 * DELAY_LINE_SAMPLES]; /* twice over, so that no run wraps */
};

static inline void delay_line_add(struct delay_line *line, float sample)
{
	line->newest = (line->newest ? line->newest : DELAY_LINE_SAMPLES) - 1;
	line->samples[line->newest] = line->samples[line->newest + DELAY_LINE_SAMPLES] = sample;
}

/* The samples from @back before the newest, going into the past. */
static inline const float *delay_line_from(const struct delay_line *line, int back)
{
	return line->samples + line->newest + back;
}

/* Adds @weight times a run of @count samples to @sums. */
static inline void run_weigh(float *restrict sums, const float *restrict run, int count,
			     float weight)
{
	for (int i = 0; i < count / DELAY_LINE_RUN * DELAY_LINE_RUN; i++)
		sums[i] += weight * run[i];
}

static inline void run_fade(float *sums, int count, float keep)
{
	for (int i = 0; i < count / DELAY_LINE_RUN * DELAY_LINE_RUN; i++)
		sums[i] *= keep;
}

#endif
