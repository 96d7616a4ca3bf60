// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "link/stride.h"
#include "modem/history.h"

bool stride_note(struct stride *stride, int64_t start_q16, int64_t frame_q16, int32_t *drift_q24)
{
	int64_t least_q16 = frame_q16;

	for (int i = 0; i < STRIDE_STARTS; i++) {
		const int64_t excess_q16 = start_q16 - stride->starts_q16[i] - frame_q16;

		if (stride->starts_q16[i] && llabs(excess_q16) < llabs(least_q16))
			least_q16 = excess_q16;
	}
	stride->starts_q16[stride->count++ % STRIDE_STARTS] = start_q16;
	*drift_q24 = (int32_t)(least_q16 * (1 << 24) / frame_q16);
	return *drift_q24 >= -HISTORY_HURRY_Q24 && *drift_q24 <= HISTORY_CLOCK_DRIFT_Q24;
}
