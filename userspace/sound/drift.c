// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "base/clock.h"
#include "base/util.h"
#include "sound/drift.h"

#define WINDOW (500 * NS_PER_MS)
#define MAX_MARGIN (150 * NS_PER_MS)
/* A grown margin comes back down with a time constant of this many windows. */
#define MARGIN_DECAY 512
#define STRAY (2 * NS_PER_MS)
#define STRAYS_TO_RESTART 3
#define SHORTEST_MEMORY_S 8.0
#define LONGEST_MEMORY_S 240.0
/* Crystals are within a few hundred ppm. Half a percent of pitch is still not heard. */
#define MAX_CLOCK_PPM 3000.0
#define MAX_PPM 5000.0

static void open_window(struct drift *drift)
{
	drift->lowest = INT64_MAX;
	drift->observed = 0;
}

void drift_init(struct drift *drift, int64_t margin, int64_t tolerance)
{
	*drift = (struct drift){
		.margin = margin,
		.least_margin = margin,
		.tolerance = tolerance,
		.memory_s = SHORTEST_MEMORY_S,
	};
	open_window(drift);
}

/* The gains, 4/t and 6/t^2, are those of a least-squares line through the last t seconds. */
static void steer(struct drift *drift, int64_t error)
{
	double error_us = (double)error / NS_PER_US, window_s = (double)WINDOW / NS_PER_S, t;

	drift->strays = llabs(error) > STRAY ? drift->strays + 1 : 0;
	if (drift->strays >= STRAYS_TO_RESTART)
		drift->memory_s = MAX(drift->memory_s / 2, SHORTEST_MEMORY_S);
	else
		drift->memory_s = MIN(drift->memory_s + window_s, LONGEST_MEMORY_S);
	t = drift->memory_s;
	drift->clock_ppm += 6 * error_us * window_s / (t * t);
	drift->clock_ppm = CLAMP(drift->clock_ppm, -MAX_CLOCK_PPM, MAX_CLOCK_PPM);
	drift->ppm = drift->clock_ppm + 4 * error_us / t;
	drift->ppm = CLAMP(drift->ppm, -MAX_PPM, MAX_PPM);
}

bool drift_observe(struct drift *drift, int64_t slack, int64_t duration)
{
	int64_t error;

	drift->lowest = MIN(drift->lowest, slack - drift->excess);
	drift->observed += duration;
	if (drift->observed < WINDOW)
		return false;

	error = drift->lowest - drift->margin;
	if (error > (drift->trimmed ? drift->tolerance : 0)) {
		drift->excess += error;
		error = 0;
	}
	drift->trimmed = true;
	drift->margin -= (drift->margin - drift->least_margin) / MARGIN_DECAY;
	steer(drift, error);
	open_window(drift);
	return true;
}

void drift_starved(struct drift *drift)
{
	drift->margin = MIN(drift->margin * 3 / 2, MAX(MAX_MARGIN, drift->least_margin));
	drift->excess = 0;
	drift->trimmed = false;
	open_window(drift);
}
