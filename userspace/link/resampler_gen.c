// SPDX-License-Identifier: GPL-2.0-or-later
/* Prints the matrices that convert a group of ticks up to each higher rate, and down from it. */
#include <math.h>
#include <stdio.h>

#include "link/resampler.h"

#define MAX_FACTOR (LINE_MAX_RATE / NARROW_RATE)

/* A sinc under Hann's window, whose far side lobes are the lowest, at @x ticks from its middle. */
static double tap(double x)
{
	if (fabs(x) >= RESAMPLER_REACH)
		return 0;
	return (x == 0 ? 1 : sin(M_PI * x) / (M_PI * x)) *
	       (0.5 + 0.5 * cos(M_PI * x / RESAMPLER_REACH));
}

/* The output has @out samples to the tick, and the input @in. */
static void print_matrix(const char *name, int out, int in)
{
	const int rows = RESAMPLER_GROUP * out, columns = RESAMPLER_SPAN * in;
	long cells[RESAMPLER_GROUP * RESAMPLER_SPAN * MAX_FACTOR] = { 0 };

	for (int row = 0; row < rows; row++)
		for (int column = 0; column < columns; column++)
			cells[matrix_index(columns, row, column)] = lround(
				16384 *
				tap((double)column / in - RESAMPLER_REACH - (double)row / out) /
				in);
	printf("static const int16_t %s_q14[] = {", name);
	for (int i = 0; i < rows * columns; i++)
		printf("%ld,", cells[i]);
	printf("};\n");
}

int main(void)
{
	print_matrix("up_mid", LINE_MID_RATE / NARROW_RATE, 1);
	print_matrix("up_max", MAX_FACTOR, 1);
	print_matrix("down_mid", 1, LINE_MID_RATE / NARROW_RATE);
	print_matrix("down_max", 1, MAX_FACTOR);
	return 0;
}
