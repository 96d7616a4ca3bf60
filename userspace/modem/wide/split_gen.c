// SPDX-License-Identifier: GPL-2.0-or-later
/* Prints the matrix whose rows are each harmonic's symbol after the filters of wide_split.h. */
#include <complex.h>
#include <math.h>
#include <stdio.h>

#include "modem/wide/split.h"

#define LENGTH WIDE_MAX_SYMBOL_SAMPLES
#define RATE (LENGTH * WIDE_PITCH)
#define BAND_RATE 16000
/* The delay of the lowest harmonics, in samples. The search takes it for part of the line's. */
#define LEAST_DELAY 6
#define MOST_IN_A_ROW 3.98

/* Both ways through the filters are six all-pass sections, at the rate of one band. */
static double complex gain(double hertz)
{
	static const int poles_q16[] = { 6418, 21333, 36982, 49062, 57261, 63010 };
	const double complex delay = cexp(-2 * M_PI * I * hertz / BAND_RATE);
	double complex product = 1;

	for (size_t i = 0; i < sizeof(poles_q16) / sizeof(*poles_q16); i++)
		product *= (poles_q16[i] + 65536 * delay) / (65536 + poles_q16[i] * delay);
	return product;
}

static double response(int n)
{
	const int step = 10;
	double sum = 0;

	for (int hertz = step / 2; hertz < BAND_RATE; hertz += step)
		sum += creal(gain(hertz) * cexp(2 * M_PI * I * hertz * n / RATE));
	return 2 * sum * step / RATE;
}

/* Near the split a symbol is spread thinner and longer, and is scaled to the limit of a row. */
static void fill_rows(const double *taps, int k, long *cells)
{
	double complex row[WIDE_SPLIT_COLUMNS] = { 0 };
	double re = 0, im = 0, scale;

	for (int column = 0; column < WIDE_SPLIT_COLUMNS; column++) {
		for (int n = 0; n < LENGTH && n <= column + LEAST_DELAY; n++)
			row[column] += taps[column + LEAST_DELAY - n] *
				       cexp(-2 * M_PI * I * (k + 1) * (n + 0.5) / LENGTH);
		re += fabs(creal(row[column]));
		im += fabs(cimag(row[column]));
	}
	scale = 16384 * fmin(2.0 * WIDE_ANALYSIS_GAIN / LENGTH, MOST_IN_A_ROW / fmax(re, im));
	for (int column = 0; column < WIDE_SPLIT_COLUMNS; column++) {
		cells[matrix_index(WIDE_SPLIT_COLUMNS, 2 * k, column)] =
			lround(scale * creal(row[column]));
		cells[matrix_index(WIDE_SPLIT_COLUMNS, 2 * k + 1, column)] =
			lround(scale * cimag(row[column]));
	}
}

int main(void)
{
	static long cells[2 * WIDE_MAX_HARMONICS * WIDE_SPLIT_COLUMNS];
	double taps[WIDE_SPLIT_COLUMNS + LEAST_DELAY];

	for (int n = 0; n < WIDE_SPLIT_COLUMNS + LEAST_DELAY; n++)
		taps[n] = response(n);
	for (int k = 0; k < WIDE_MAX_HARMONICS; k++)
		fill_rows(taps, k, cells);
	printf("static const int16_t split_q14[] = {");
	for (size_t i = 0; i < sizeof(cells) / sizeof(*cells); i++)
		printf("%ld,", cells[i]);
	printf("};\n");
	return 0;
}
