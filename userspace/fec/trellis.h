/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The convolutional code's trellis, and Viterbi's step through it.
 *
 * A state is the last eight bits of the message, the newest lowest. States j and j + 128 both lead
 * to 2j and 2j + 1, which makes butterfly j. Every generator taps both ends of the register, so the
 * branches from j to 2j and from j + 128 to 2j + 1 have one metric, and the other two its negative.
 * The lower a metric, the likelier the path.
 */
#ifndef DOV_FEC_TRELLIS_H
#define DOV_FEC_TRELLIS_H

#include <stdint.h>

#include "fec/conv_rate.h"

#define TRELLIS_STATES 256
#define TRELLIS_BUTTERFLIES (TRELLIS_STATES / 2)

struct trellis {
	/* Each coded bit from state j to 2j: +1 for a one, -1 for a zero, 0 if there is none. */
	_Alignas(32) int16_t sign[CONV_THIRD][TRELLIS_BUTTERFLIES];
};

struct trellis_row {
	_Alignas(32) int16_t metric[TRELLIS_STATES];
};

/* The soft values of one step. */
struct trellis_soft {
	int16_t value[CONV_THIRD];
};

/* Coded bit @i for the nine bits of @reg, the newest lowest. */
int trellis_coded_bit(enum conv_rate rate, int i, unsigned int reg);

void trellis_init(struct trellis *trellis, enum conv_rate rate);

/* The metric of the branch from state @j to 2 * @j. */
static inline int trellis_branch(const struct trellis *trellis, const struct trellis_soft *soft,
				 int j)
{
	return trellis->sign[0][j] * soft->value[0] + trellis->sign[1][j] * soft->value[1] +
	       trellis->sign[2][j] * soft->value[2];
}

/*
 * Gives each state the metric of the better path into it, less the metric of state 0 in @from. That
 * keeps the metrics in range, and makes rows equal where their differences are.
 */
typedef void trellis_step_fn(const struct trellis *trellis, const struct trellis_soft *soft,
			     const struct trellis_row *from, struct trellis_row *to);
trellis_step_fn trellis_step_c, trellis_step_avx2, trellis_step_neon;

#endif
