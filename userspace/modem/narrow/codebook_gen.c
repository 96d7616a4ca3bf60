// SPDX-License-Identifier: GPL-2.0-or-later
/* Prints the two codebooks: Algorithm 1's words, turned for low peaks and split into halves. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modem/narrow/codebook.h"
#include "modem/narrow/codebook_design.h"

#define HALVES (1 << 2 * CODEBOOK_HALF)
#define WORDS (HALVES * HALVES)
#define NEGATE_HALF 0xaa
#define MAX_SIZE (1 << CODEBOOK_4096)
/* Four points to a sample, since the peaks between samples count too. */
#define POINTS 80

/* The lower and upper halves of a class, each with the sign that makes it the smaller number. */
struct word_class {
	int half[2][HALVES];
	int count[2];
};

static void find_peaks(int *peaks)
{
	int cosine[POINTS];

	for (int n = 0; n < POINTS; n++)
		cosine[n] = lround(1000 * cos(2 * M_PI * n / POINTS));
	for (uint32_t word = 0; word < WORDS; word++) {
		for (int n = 0; n < POINTS; n++) {
			int sum = 0;

			for (int k = 0; k < CODEBOOK_HARMONICS; k++)
				sum += cosine[((k + 1) * n +
					       codebook_word_digit(word, k) * POINTS / 4) %
					      POINTS];
			peaks[word] = MAX(peaks[word], abs(sum));
		}
	}
}

/*
 * The paper's ChooseInitial. To add one word to all keeps their distances and the even use of the
 * phases, so take the one that leaves the highest peak lowest.
 */
static void lower_peaks(uint32_t *words, int size, const int *peaks)
{
	uint32_t best = 0;
	int lowest = INT32_MAX;

	for (uint32_t first = 0; first < WORDS; first++) {
		int peak = 0;

		for (int m = 0; m < size && peak < lowest; m += 2)
			peak = MAX(peak, peaks[codebook_word_add(words[m], first)]);
		if (peak < lowest) {
			lowest = peak;
			best = first;
		}
	}
	for (int m = 0; m < size; m++)
		words[m] = codebook_word_add(words[m], best);
}

static void class_add(struct word_class *to, int side, int half)
{
	if (half < (half ^ NEGATE_HALF))
		to->half[side][to->count[side]++] = half;
}

/* A class is the lower halves that go with the same upper halves. Returns how many there are. */
static int find_classes(const uint32_t *words, int size, struct word_class *classes)
{
	bool in[HALVES][HALVES] = { 0 }, placed[HALVES] = { 0 };
	int count = 0;

	for (int m = 0; m < size; m++)
		in[words[m] % HALVES][words[m] / HALVES] = true;
	for (int lower = 0; lower < HALVES; lower++) {
		if (placed[lower] || !memchr(in[lower], true, HALVES))
			continue;
		classes[count] = (struct word_class){ 0 };
		for (int half = 0; half < HALVES; half++) {
			if (in[lower][half])
				class_add(&classes[count], 1, half);
			if (!memcmp(in[half], in[lower], HALVES)) {
				class_add(&classes[count], 0, half);
				placed[half] = true;
			}
		}
		count++;
	}
	return count;
}

static bool classes_fit_the_search(const struct word_class *classes, int count, int size)
{
	int depth = classes[0].count[0];

	for (int c = 0; c < count; c++)
		if (classes[c].count[0] != depth || classes[c].count[1] != depth)
			return false;
	return count % CODEBOOK_BLOCK_CLASSES == 0 && depth <= CODEBOOK_MAX_DEPTH &&
	       count * 4 * depth * depth == size;
}

static void print_row(const struct word_class *block, int row)
{
	static const char *const points[] = { "1, 0", "0, 1", "-1, 0", "0, -1" };

	printf("\t{ {\n");
	for (int k = 0; k < CODEBOOK_HALF; k++) {
		printf("\t\t{");
		for (int lane = 0; lane < CODEBOOK_LANES; lane++)
			printf(" { %s },",
			       points[codebook_word_digit(block[lane / 2].half[lane % 2][row], k)]);
		printf(" },\n");
	}
	printf("\t} },\n");
}

static bool print_codebook(int size, const int *peaks)
{
	static uint32_t words[MAX_SIZE];
	static struct word_class classes[HALVES];
	int count, depth;

	if (codebook_design(CODEBOOK_HARMONICS, size, words) < 0)
		return false;
	lower_peaks(words, size, peaks);
	count = find_classes(words, size, classes);
	if (!classes_fit_the_search(classes, count, size))
		return false;

	depth = classes[0].count[0];
	printf("static const struct codebook_row rows_%d[] = {\n", size);
	for (int c = 0; c < count; c += CODEBOOK_BLOCK_CLASSES)
		for (int row = 0; row < depth; row++)
			print_row(&classes[c], row);
	printf("};\nstatic const struct codebook_table table_%d = { %d, %d, rows_%d };\n", size,
	       count / CODEBOOK_BLOCK_CLASSES, depth, size);
	return true;
}

int main(void)
{
	static int peaks[WORDS];

	find_peaks(peaks);
	if (print_codebook(1 << CODEBOOK_64, peaks) && print_codebook(1 << CODEBOOK_4096, peaks))
		return 0;
	fprintf(stderr, "Algorithm 1 gave no codebook of the shape that the search needs.\n");
	return 1;
}
