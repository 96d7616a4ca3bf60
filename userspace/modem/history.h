/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The line's recent samples, which can be read at any fraction of a sample. */
#ifndef DOV_MODEM_HISTORY_H
#define DOV_MODEM_HISTORY_H

#include <stddef.h>
#include <stdint.h>

#include "modem/matrix.h"

/* This many of the latest samples can be read. Those before the first are zero. */
#define HISTORY_SAMPLES 24576

/* The interpolator: its steps to the sample, its length, and the columns of its matrices. */
#define HISTORY_PHASE_BITS 5
#define HISTORY_PHASES (1 << HISTORY_PHASE_BITS)
#define HISTORY_TAPS 16
#define HISTORY_COLUMNS (HISTORY_TAPS + MATRIX_BAND)

/* A clock is off by less than the first. A program that catches up runs fast by the second. */
#define HISTORY_CLOCK_DRIFT_Q24 ((1 << 24) / 500)
#define HISTORY_HURRY_Q24 ((1 << 24) / 80)

struct history {
	int64_t end; /* the number of samples added so far */
	int used;
	matrix_apply_fn *apply;
	int16_t samples[2 * HISTORY_SAMPLES];
};

void history_init(struct history *history);

/* Adds up to @count samples, and returns how many: at least one, unless @count is zero. */
size_t history_add(struct history *history, const int16_t *samples, size_t count);

static inline const int16_t *history_at(const struct history *history, int64_t time)
{
	return history->samples + history->used - (history->end - time);
}

/*
 * Writes @count samples, a multiple of MATRIX_BAND, from @start_q16 on. They lie 1 + @drift_q24 of
 * the line's samples apart. It reads HISTORY_TAPS / 2 + 1 samples beyond them on either side.
 */
void history_read(const struct history *history, int64_t start_q16, int32_t drift_q24,
		  int16_t *samples, int count);

#endif
