/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The search for syllables by their pitch alone: the line is compared with itself a period ago, and
 * the result is summed along each syllable's glide. Only the samples' signs count, so that it is
 * cheap and knows no level. It places a syllable to a few milliseconds.
 */
#ifndef DOV_MODEM_VOICED_PITCH_H
#define DOV_MODEM_VOICED_PITCH_H

#include "modem/history.h"
#include "modem/voiced/syllable.h"

/* The search takes this many samples at a step. */
#define PITCH_BLOCK 32
#define PITCH_BLOCKS (SYLLABLE_SAMPLES / PITCH_BLOCK)
/* The periods of the tune, in half samples. */
#define PITCH_MIN_LAG 76
#define PITCH_LAGS 64
/* Enough blocks to reach back by the longest period. */
#define PITCH_SIGN_WORDS 4
/* A match must be the best for this many steps either way. */
#define PITCH_PEAK_REACH 4

struct pitch_search {
	uint8_t lags[SYLLABLE_COUNT][PITCH_BLOCKS];
	int64_t next; /* the first sample that has not been taken */
	int64_t steps; /* since the restart */
	uint64_t signs[PITCH_SIGN_WORDS]; /* two to a sample; the newest block first */
	/* Each row stands twice, so that a syllable's rows are always side by side. */
	int8_t likeness[2 * PITCH_BLOCKS][PITCH_LAGS];
	int16_t matches_q8[SYLLABLE_COUNT][2 * PITCH_PEAK_REACH + 1]; /* the newest first */
};

struct pitch_find {
	int syllable;
	int64_t start;
	int match_q8; /* 1 for a steady voice on the syllable's glide, 0 for noise */
};

void pitch_init(struct pitch_search *search);

/* Makes the search go on, or back, to the syllables that start from @start on. */
void pitch_restart(struct pitch_search *search, int64_t start);

/* The history must reach this far for the next step. */
static inline int64_t pitch_due(const struct pitch_search *search)
{
	return search->next + PITCH_BLOCK + 2;
}

/* Takes a step, and writes the best syllable that has just ended; with none, its match is 0. */
void pitch_step(struct pitch_search *search, const struct history *history,
		struct pitch_find *find);

/* The history must reach this far into a syllable for pitch_opening_q8(). */
#define PITCH_OPENING_SAMPLES (7 * PITCH_BLOCK + 2)

/* The match of just the opening of that syllable at @start. It leaves the search as it is. */
int pitch_opening_q8(const struct pitch_search *search, const struct history *history, int syllable,
		     int64_t start);

#endif
