/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Estimates how late a sound that we sent comes back, by correlating the two at every lag. It
 * serves the canceller of the room's echo and that of the line's.
 */
#ifndef DOV_BASE_DELAY_ESTIMATOR_H
#define DOV_BASE_DELAY_ESTIMATOR_H

#include "base/ticks.h"

#define DELAY_MAX_LAGS 4000

/* Where and how closely to look. */
struct delay_search {
	int rate; /* up to NARROW_RATE */
	int lags; /* in samples at that rate: whole blocks, and a multiple of 8 */
	int stride; /* one heard sample in so many is used; a block holds a multiple of four such */
	int look_every; /* blocks. The evidence lasts for about ten looks. */
};

/* All zeros is the state after silence. */
struct delay_estimator {
	/* An echo with one sharp peak, as a wire's. */
	int lag;
	float share; /* of the heard power that it explains; 0 if chance could */
	/* An echo that is smeared, as a room's. */
	int block;
	float prominence; /* the correlation's energy in that block, over the mean of all */

	/* The rest is private. */
	float sent[DELAY_MAX_LAGS + CALL_BLOCK_TICKS]; /* the latest first */
	float correlation[DELAY_MAX_LAGS];
	float sent_energy, heard_energy, weight;
	unsigned int blocks;
};

/* Averages a block of @count samples down to the search's rate, at which the next two take it. */
void delay_reduce(const struct delay_search *search, const int16_t *samples, int count, float *out);

void delay_estimator_send(struct delay_estimator *e, const struct delay_search *search,
			  const float *block);
/* Returns whether the results are new. A lag of 0 is the block that was last sent. */
bool delay_estimator_hear(struct delay_estimator *e, const struct delay_search *search,
			  const float *block);

/* Drops the evidence so far. */
void delay_estimator_doubt(struct delay_estimator *e);

#endif
