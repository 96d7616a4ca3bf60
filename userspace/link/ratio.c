// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/ratio.h"
#include "base/cpu.h"

#include "link/ratio.inc"

void ratio_up(const int16_t *narrow, int ticks, int rate, int16_t *line)
{
	const struct matrix matrix = { TICKS_TO_SAMPLES(RATIO_GROUP, rate), RATIO_SPAN,
				       rate == LINE_MAX_RATE ? up_max_q14 : up_mid_q14 };
	matrix_apply_fn *apply = CPU_PICK(matrix_apply);

	apply(&matrix, narrow - RATIO_REACH, RATIO_GROUP, line, matrix.rows, ticks / RATIO_GROUP);
}

void ratio_down(const int16_t *line, int ticks, int rate, int16_t *narrow)
{
	const struct matrix matrix = { RATIO_GROUP, TICKS_TO_SAMPLES(RATIO_SPAN, rate),
				       rate == LINE_MAX_RATE ? down_max_q14 : down_mid_q14 };
	matrix_apply_fn *apply = CPU_PICK(matrix_apply);

	apply(&matrix, line - TICKS_TO_SAMPLES(RATIO_REACH, rate),
	      TICKS_TO_SAMPLES(RATIO_GROUP, rate), narrow, RATIO_GROUP, ticks / RATIO_GROUP);
}
