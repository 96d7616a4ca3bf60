/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a line does to each of the wide modes' harmonics, learnt from slots with known points. */
#ifndef DOV_MODEM_WIDE_CHANNEL_H
#define DOV_MODEM_WIDE_CHANNEL_H

#include "modem/wide/wave.h"

/* Received frames are scaled so that this is about the root of their slots' mean power. */
#define WIDE_UNIT 2048

#define WIDE_FULL_TRUST_Q8 256

/* Sums over slots, from which the line's gains and noise follow. */
struct wide_sums {
	int harmonics;
	struct wide_sum {
		int64_t re_q12, im_q12; /* the value times its point's conjugate */
		int64_t sent_q12; /* the point's power */
		int64_t power; /* the value's */
		int64_t count_q12;
	} at[WIDE_MAX_HARMONICS];
};

struct wide_channel {
	int harmonics;
	struct iq gain[WIDE_MAX_HARMONICS];
	int64_t noise[WIDE_MAX_HARMONICS]; /* its power, never zero */
};

/* A point of zero is unknown, or was not sent. Each symbol counts by its @trust_q8. */
void wide_sums_measure(struct wide_sums *sums, int harmonics, const struct wide_slots *values,
		       const struct wide_slots *points, const int *trust_q8);

/* Keeps @keep_q8 of @sums, and adds @more. */
void wide_sums_add(struct wide_sums *sums, int keep_q8, const struct wide_sums *more);

/* Makes @sums what they would be had the frames been read @delay_q20 later. */
void wide_sums_shift(struct wide_sums *sums, int32_t delay_q20);

/* Neighbours help each harmonic, the more of them the fewer slots it has. */
void wide_channel_estimate(struct wide_channel *channel, const struct wide_sums *sums);

/* How much later the slots of @sums came than @channel expects: a small part of a turn at most. */
int32_t wide_channel_lateness(const struct wide_channel *channel, const struct wide_sums *sums);

/*
 * Finds by how much the @pilots in one symbol's @values came late, up to 0.2 ms either way. Noise
 * matches as well at one place about once in 2^N tries, and N is returned.
 */
int wide_channel_align(const struct wide_channel *channel, const struct iq *values,
		       const struct iq *pilots, int32_t *late_q20);

/* The delay that the channel's own phases show. */
int32_t wide_channel_delay(const struct wide_channel *channel);

/* Writes a trust for each symbol: less than full where it has more noise than the others. */
void wide_channel_judge(const struct wide_channel *channel, const struct wide_slots *values,
			const struct wide_slots *points, int *trust_q8);

#endif
