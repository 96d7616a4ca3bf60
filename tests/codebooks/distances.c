// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Algorithm 1's minimum Lee distances beside the paper's table, as TAP. Codebooks have n digits and
 * 4^k words. Without --all, n stops at 8.
 */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "base/util.h"
#include "modem/narrow/codebook_design.h"

#define FIRST_N 7
/* A word carries 2k bits. */
#define FIRST_BITS 4
#define LAST_BITS 16

static const int paper[][LAST_BITS - FIRST_BITS + 1] = {
	{ 6, 6, 4, 4, 3, 3, 2, 2, 2, 1, 1 },
	{ 8, 8, 6, 6, 4, 4, 4, 4, 2, 2, 2, 2, 1 },
	{ 8, 8, 6, 6, 5, 4, 4, 4, 3, 2, 2, 2, 1 },
	{ 10, 9, 7, 6, 6, 5, 5, 4, 4, 3, 3, 2, 2 },
};

/* Documentation/codebooks.md explains these. */
static const struct {
	int n, bits, by;
} differences[] = {
	{ 7, 8, +1 },  { 9, 9, +1 },  { 9, 11, -1 },  { 10, 4, -1 },
	{ 10, 5, -1 }, { 10, 7, +1 }, { 10, 15, +1 },
};

static int known_difference(int n, int bits)
{
	for (size_t i = 0; i < ARRAY_SIZE(differences); i++)
		if (differences[i].n == n && differences[i].bits == bits)
			return differences[i].by;
	return 0;
}

/* Prints a row of the table, with the paper's figure in brackets where it differs. */
static bool check_row(int n)
{
	static uint32_t words[1 << LAST_BITS];
	bool good = true;

	printf("# | %d |", n);
	for (int bits = FIRST_BITS; bits <= MIN(LAST_BITS, 2 * n); bits++) {
		int ours = codebook_design(n, 1 << bits, words);
		int theirs = paper[n - FIRST_N][bits - FIRST_BITS];

		if (ours == theirs)
			printf(" %d |", ours);
		else
			printf(" **%d** (%d) |", ours, theirs);
		good &= ours == theirs + known_difference(n, bits);
	}
	printf("\n%s %d - the distances for n = %d are the paper's, but for the known differences\n",
	       good ? "ok" : "not ok", n - FIRST_N + 1, n);
	return good;
}

int main(int argc, char **argv)
{
	int rows = argc > 1 && !strcmp(argv[1], "--all") ? (int)ARRAY_SIZE(paper) : 2;
	bool good = true;

	printf("1..%d\n", rows);
	for (int row = 0; row < rows; row++)
		good &= check_row(FIRST_N + row);
	return !good;
}
