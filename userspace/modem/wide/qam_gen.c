// SPDX-License-Identifier: GPL-2.0-or-later
/* Prints what a soft value tells of its bit, and the constellations' capacity in Gaussian noise. */
#include <math.h>
#include <stdio.h>

#include "modem/wide/qam.h"

/* The noise is integrated in so many steps to its deviation, and over so many of those each way. */
#define STEPS 8
#define DEVIATIONS 5

/* The information in @value about each bit of the level @sent, among @levels that lie 2 apart. */
static double information(int levels, int sent, double value, double variance)
{
	double sum = 0;

	for (int bit = 1; bit < levels; bit *= 2) {
		double all = 0, alike = 0;

		for (int level = 0; level < levels; level++) {
			const double odds = exp(-pow(value - 2 * level, 2) / (2 * variance));

			all += odds;
			alike += (level ^ level >> 1 ^ sent ^ sent >> 1) & bit ? 0 : odds;
		}
		sum += log2(2 * alike / all);
	}
	return sum;
}

static double capacity(int bits, int db)
{
	const int levels = 1 << bits / 2;
	const double variance = (levels * levels - 1) / 3.0 / pow(10, db / 10.0);
	double sum = 0;

	for (int sent = 0; sent < levels; sent++) {
		for (int step = -STEPS * DEVIATIONS; step <= STEPS * DEVIATIONS; step++) {
			const double z = (double)step / STEPS;

			sum += exp(-z * z / 2) / sqrt(2 * M_PI) / STEPS *
			       information(levels, sent, 2 * sent + z * sqrt(variance), variance);
		}
	}
	return 2 * sum / levels;
}

int main(void)
{
	printf("static const int16_t certainty_q8[] = {\n");
	for (int soft = 0; soft <= -INT8_MIN; soft++)
		printf("%ld,\n",
		       lround(256 * log2(2 / (1 + exp(-(double)soft / QAM_SOFT_PER_NAT)))));
	printf("};\nstatic const int16_t capacity_q8[][%d] = {\n", QAM_MOST_DB - QAM_LEAST_DB + 1);
	for (int bits = 0; bits <= QAM_MAX_BITS; bits += 2) {
		printf("{");
		for (int db = QAM_LEAST_DB; db <= QAM_MOST_DB; db++)
			printf("%ld,", lround(256 * capacity(bits, db)));
		printf("},\n");
	}
	printf("};\n");
	return 0;
}
