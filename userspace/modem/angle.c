// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "base/util.h"
#include "modem/angle.h"

const struct iq angle_table_q14[ANGLE_STEPS] = {
#include "modem/angle.inc"
};

uint16_t angle_of(int64_t re, int64_t im)
{
	const int64_t x = llabs(re), y = llabs(im);
	const int64_t slope_q15 = MIN(x, y) * 32768 / MAX(MAX(x, y), 1);
	/* Up to 1, atan(r) is within 0.004 of r (pi / 4 + 0.273 (1 - r)). */
	int64_t angle =
		slope_q15 * (FULL_CIRCLE_Q16 / 8 + (2847 * (32768 - slope_q15) >> 15)) >> 15;

	if (y > x)
		angle = FULL_CIRCLE_Q16 / 4 - angle;
	if (re < 0)
		angle = FULL_CIRCLE_Q16 / 2 - angle;
	return (uint16_t)(im < 0 ? -angle : angle);
}
