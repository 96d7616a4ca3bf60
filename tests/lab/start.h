/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How long calls take to become secure, with 100 ms of delay each way. */
#ifndef DOV_LAB_START_H
#define DOV_LAB_START_H

#define START_PATIENCE 30.0

struct start_target {
	const char *chain[2]; /* as in a rig; the second, if any, is from the later end */
	double seconds; /* in 95 of 100 calls; 0 for a line that is only measured */
	int measured_calls; /* fewer where the line is slow to run */
};

/* Ends with a NULL chain. */
extern const struct start_target start_targets[];

/* In seconds from the later end's start. A call that fails takes more than START_PATIENCE. */
struct start_times {
	double median, most, slowest; /* the second holds for 95 of 100 */
};

/* Up to 100 @calls, which take the line's three sample rates in turn. */
struct start_times start_times(const struct start_target *target, int calls);

#endif
