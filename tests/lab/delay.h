/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The delay of speech, from one engine's microphone to the other's speaker, in ms of real time: a
 * block is processed once its last sample is in, and its first sample leaves at that moment.
 */
#ifndef DOV_LAB_DELAY_H
#define DOV_LAB_DELAY_H

#include <stdbool.h>

#include "link/mode.h"

/* By this much, the delays found in two stretches of speech may differ with no change in dov. */
#define DELAY_SCATTER_MS 6

struct delay_trial {
	enum mode_id mode;
	bool clean_up;
	double line_ms; /* a clean line's own delay, which is not counted */
	double ppm; /* by which the listener's clock is fast */
	double seconds; /* of the call */
	int rate; /* of the line; 0 for the mode's usual one */
};

/* Over the call's first and last stretch: 20 s, or with drift the time to slip a whole block. */
struct delays {
	double first, last;
};

/* The most that dov may add, or 0 for a mode without a target. */
int delay_target(enum mode_id mode);

struct delays delay_in_call(const struct delay_trial *trial);

/* Of the mode's speech coder alone, found in the same way. */
double delay_in_codec(enum mode_id mode);

#endif
