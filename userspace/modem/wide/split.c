// SPDX-License-Identifier: GPL-2.0-or-later
#include "modem/wide/split.h"

#include "modem/wide/split.inc"

void wide_split_analyse(const struct wide_wave *wave, const int16_t *samples, int symbols,
			struct wide_slots *slots)
{
	const struct matrix matrix = { 2 * WIDE_MAX_HARMONICS, WIDE_SPLIT_COLUMNS, split_q14 };

	wave->apply(&matrix, samples, WIDE_MAX_SYMBOL_SAMPLES, (int16_t *)slots,
		    2 * WIDE_MAX_HARMONICS, symbols);
}
