// SPDX-License-Identifier: GPL-2.0-or-later
/* Prints the cosine and sine, in Q14, at the middle of each step of a turn. */
#include <math.h>
#include <stdio.h>

#include "modem/angle.h"

int main(void)
{
	for (int i = 0; i < ANGLE_STEPS; i++) {
		const double angle = 2 * M_PI * (i + 0.5) / ANGLE_STEPS;

		printf("{ %ld, %ld },\n", lround(16384 * cos(angle)), lround(16384 * sin(angle)));
	}
	return 0;
}
