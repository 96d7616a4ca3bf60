// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "base/cpu.h"
#include "base/util.h"
#include "modem/fixed.h"
#include "modem/history.h"

/* So many samples share one fraction, and the second where the drift is more than a clock's. */
#define PIECE 80
#define SHORT_PIECE 16

static const int16_t interpolator_q14[HISTORY_PHASES][MATRIX_BAND * HISTORY_COLUMNS] = {
#include "modem/interpolator.inc"
};

void history_init(struct history *history)
{
	*history = (struct history){ .used = HISTORY_SAMPLES, .apply = CPU_PICK(matrix_apply) };
}

size_t history_add(struct history *history, const int16_t *samples, size_t count)
{
	if (history->used == 2 * HISTORY_SAMPLES) {
		memcpy(history->samples, history->samples + HISTORY_SAMPLES,
		       sizeof(*samples) * HISTORY_SAMPLES);
		history->used = HISTORY_SAMPLES;
	}
	count = MIN(count, (size_t)(2 * HISTORY_SAMPLES - history->used));
	memcpy(history->samples + history->used, samples, sizeof(*samples) * count);
	history->used += count;
	history->end += count;
	return count;
}

void history_read(const struct history *history, int64_t start_q16, int32_t drift_q24,
		  int16_t *samples, int count)
{
	const int piece = abs(drift_q24) > HISTORY_CLOCK_DRIFT_Q24 ? SHORT_PIECE : PIECE;

	for (int i = 0; i < count; i += piece) {
		int64_t slip_q16 = (int64_t)drift_q24 * (i + piece / 2) >> 8;
		int64_t phases = fixed_round(start_q16 + slip_q16, 16 - HISTORY_PHASE_BITS);
		int phase = phases & (HISTORY_PHASES - 1);
		int64_t first = (phases >> HISTORY_PHASE_BITS) + i - (HISTORY_TAPS / 2 - 1);
		const struct matrix matrix = { MATRIX_BAND, HISTORY_COLUMNS,
					       interpolator_q14[phase] };

		history->apply(&matrix, history_at(history, first), MATRIX_BAND, samples + i,
			       MATRIX_BAND, MIN(piece, count - i) / MATRIX_BAND);
	}
}
