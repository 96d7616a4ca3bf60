/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Holds a device's buffer at a steady, small fill although its clock is not ours. No I/O.
 *
 * "Slack" is the sound that a buffer has to spare at a step. Only its lowest value in each half
 * second counts, so a device that moves sound in bursts gets as much delay as they need. The loop
 * starts fast and grows ever calmer, since an echo canceller cannot follow a rate that wobbles.
 */
#ifndef DOV_SOUND_DRIFT_H
#define DOV_SOUND_DRIFT_H

#include <stdbool.h>
#include <stdint.h>

/* Times are in nanoseconds. */
struct drift {
	/* The results. */
	double ppm; /* by how much to drain the buffer faster than its rate says */
	int64_t excess; /* sound to cut out at once; the owner counts it down */
	int64_t margin; /* the slack aimed at */

	int64_t least_margin;
	int64_t tolerance;
	int64_t lowest, observed; /* in this window */
	bool trimmed;
	int strays; /* windows in a row that were far off the margin */
	double memory_s; /* how far back the loop looks */
	double clock_ppm; /* the part of ppm that is put down to the clocks */
};

/* Slack beyond @margin is cut out after the first window, and whenever it passes @tolerance. */
void drift_init(struct drift *drift, int64_t margin, int64_t tolerance);

/* Call at each step, which lasts @duration. Returns true when there is a new ppm. */
bool drift_observe(struct drift *drift, int64_t slack, int64_t duration);

/* The buffer ran dry and is filled anew. The margin grows, and shrinks again over minutes. */
void drift_starved(struct drift *drift);

#endif
