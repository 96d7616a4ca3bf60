// SPDX-License-Identifier: GPL-2.0-or-later
/* Prints, for each fraction of a sample, the matrix that delays a band of samples by it. */
#include <math.h>
#include <stdio.h>

#include "modem/history.h"

/* A sinc under a shallow window, which keeps it flat up to 3600 Hz. */
static double tap(double x)
{
	if (fabs(x) >= HISTORY_TAPS / 2.0)
		return 0;
	return (x == 0 ? 1 : sin(M_PI * x) / (M_PI * x)) * cos(M_PI * x / (HISTORY_TAPS + 1));
}

int main(void)
{
	const int centre = HISTORY_TAPS / 2 - 1;

	for (int phase = 0; phase < HISTORY_PHASES; phase++) {
		long cells[MATRIX_BAND * HISTORY_COLUMNS];

		for (int row = 0; row < MATRIX_BAND; row++)
			for (int column = 0; column < HISTORY_COLUMNS; column++)
				cells[matrix_index(HISTORY_COLUMNS, row, column)] =
					lround(16384 * tap(column - row - centre -
							   (double)phase / HISTORY_PHASES));
		printf("{");
		for (int i = 0; i < MATRIX_BAND * HISTORY_COLUMNS; i++)
			printf("%ld,", cells[i]);
		printf("},\n");
	}
	return 0;
}
