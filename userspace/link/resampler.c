// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/resampler.h"
#include "base/cpu.h"

#include "link/resampler.inc"

void resampler_up(const int16_t *narrow, int ticks, int rate, int16_t *line)
{
	const struct matrix matrix = { TICKS_TO_SAMPLES(RESAMPLER_GROUP, rate), RESAMPLER_SPAN,
				       rate == LINE_MAX_RATE ? up_max_q14 : up_mid_q14 };
	matrix_apply_fn *apply = CPU_PICK(matrix_apply);

	apply(&matrix, narrow - RESAMPLER_REACH, RESAMPLER_GROUP, line, matrix.rows,
	      ticks / RESAMPLER_GROUP);
}

void resampler_down(const int16_t *line, int ticks, int rate, int16_t *narrow)
{
	const struct matrix matrix = { RESAMPLER_GROUP, TICKS_TO_SAMPLES(RESAMPLER_SPAN, rate),
				       rate == LINE_MAX_RATE ? down_max_q14 : down_mid_q14 };
	matrix_apply_fn *apply = CPU_PICK(matrix_apply);

	apply(&matrix, line - TICKS_TO_SAMPLES(RESAMPLER_REACH, rate),
	      TICKS_TO_SAMPLES(RESAMPLER_GROUP, rate), narrow, RESAMPLER_GROUP,
	      ticks / RESAMPLER_GROUP);
}
