// SPDX-License-Identifier: GPL-2.0-or-later
/* Times the search of the codebook of 4096 beside the paper's plain search of its even words. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/cpu.h"
#include "base/util.h"
#include "modem/narrow/codebook.h"

#define PAIRS (1 << (CODEBOOK_4096 - 1))
#define PARTS (2 * CODEBOOK_HARMONICS)
#define SYMBOLS 20000

static int16_t points[PAIRS][PARTS], symbols[SYMBOLS][PARTS];
static int plain[SYMBOLS], ours[SYMBOLS];

static double cpu_microseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return 1e6 * (double)now.tv_sec + 1e-3 * (double)now.tv_nsec;
}

/* Written so that the compiler can turn it into vector code. */
static int search_plainly(const int16_t *values)
{
	int32_t best = -1;
	int index = 0;

	for (int pair = 0; pair < PAIRS; pair++) {
		int32_t score = 0;

		for (int i = 0; i < PARTS; i++)
			score += points[pair][i] * values[i];
		if (abs(score) > best) {
			best = abs(score);
			index = 2 * pair + (score < 0);
		}
	}
	return index;
}

static void fill_tables(void)
{
	for (int pair = 0; pair < PAIRS; pair++) {
		for (int k = 0; k < CODEBOOK_HARMONICS; k++) {
			int digit = codebook_digit(CODEBOOK_4096, 2 * pair, k);

			points[pair][2 * k + digit % 2] = digit < 2 ? 1 : -1;
		}
	}
	for (int symbol = 0; symbol < SYMBOLS; symbol++)
		for (int i = 0; i < PARTS; i++)
			symbols[symbol][i] = (int16_t)mrand48();
}

int main(void)
{
	struct codebook *book = codebook_create(CODEBOOK_4096);
	double start, middle, end;
	int differing = 0;

	if (!book)
		return 1;
	fill_tables();
	start = cpu_microseconds();
	for (int symbol = 0; symbol < SYMBOLS; symbol++)
		plain[symbol] = search_plainly(symbols[symbol]);
	middle = cpu_microseconds();
	for (int symbol = 0; symbol < SYMBOLS; symbol++)
		ours[symbol] = codebook_search(book, symbols[symbol]).index;
	end = cpu_microseconds();
	codebook_destroy(book);

	for (int symbol = 0; symbol < SYMBOLS; symbol++)
		differing += plain[symbol] != ours[symbol];
	printf("plain search %.2f us, by halves in %s code %.3f us, %d of %d results differ\n",
	       (middle - start) / SYMBOLS, cpu_has_vectors() ? "vector" : "plain",
	       (end - middle) / SYMBOLS, differing, SYMBOLS);
	return differing != 0;
}
