// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "fec/crc.h"
#include "modem/narrow/codebook_design.h"
#include "modem/narrow/codebook.h"
#include "unit.h"

#define MAX_SIZE (1 << CODEBOOK_4096)

static const struct expected {
	enum codebook_id id;
	int distance; /* from the paper's table, at n = 8 */
	double peak; /* in amplitudes of one harmonic; words in phase would reach 8 */
	uint32_t crc; /* of all digits: the codebooks are part of the signal's format */
} books[] = {
	{ CODEBOOK_64, 6, 4.85, 0xeb5039ea },
	{ CODEBOOK_4096, 2, 6.7, 0x190ea025 },
};

static uint8_t digits[MAX_SIZE][CODEBOOK_HARMONICS];

static int load_digits(enum codebook_id id)
{
	for (int m = 0; m < 1 << id; m++)
		for (int k = 0; k < CODEBOOK_HARMONICS; k++)
			digits[m][k] = codebook_digit(id, m, k);
	return 1 << id;
}

static int least_lee_distance(int size)
{
	int least = INT32_MAX;

	for (int a = 0; a < size; a += 2) {
		for (int b = a + 1; b < size; b++) {
			int distance = 0;

			for (int k = 0; k < CODEBOOK_HARMONICS && distance < least; k++) {
				int apart = abs(digits[a][k] - digits[b][k]);

				distance += MIN(apart, 4 - apart);
			}
			least = MIN(least, distance);
		}
	}
	return least;
}

static void codebooks_have_the_papers_distances(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(books); i++)
		assert_int_equal(least_lee_distance(load_digits(books[i].id)), books[i].distance);
}

static void odd_words_are_the_negated_waveforms_of_even_ones(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(books); i++)
		for (int m = load_digits(books[i].id) - 2; m >= 0; m -= 2)
			for (int k = 0; k < CODEBOOK_HARMONICS; k++)
				assert_int_equal(digits[m + 1][k], (digits[m][k] + 2) % 4);
}

static void every_harmonic_uses_its_phases_evenly(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(books); i++) {
		int size = load_digits(books[i].id), uses[4 * CODEBOOK_HARMONICS] = { 0 };

		for (int m = 0; m < size; m++)
			for (int k = 0; k < CODEBOOK_HARMONICS; k++)
				uses[4 * k + digits[m][k]]++;
		for (size_t phase = 0; phase < ARRAY_SIZE(uses); phase++)
			assert_int_equal(uses[phase], size / 4);
	}
}

static double peak_of(const uint8_t *word)
{
	double peak = 0;

	for (int n = 0; n < 160; n++) {
		double sum = 0;

		for (int k = 0; k < CODEBOOK_HARMONICS; k++)
			sum += cos(2 * M_PI * ((k + 1) * n / 160.0 + word[k] / 4.0));
		peak = fmax(peak, fabs(sum));
	}
	return peak;
}

static void peaks_stay_low(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(books); i++) {
		double peak = 0;

		for (int m = load_digits(books[i].id) - 2; m >= 0; m -= 2)
			peak = fmax(peak, peak_of(digits[m]));
		printf("# the highest peak of %d words: %.2f\n", 1 << books[i].id, peak);
		assert_true(peak <= books[i].peak);
	}
}

static void every_build_makes_the_same_codebooks(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(books); i++) {
		size_t bytes = load_digits(books[i].id) * sizeof(digits[0]);

		assert_int_equal(crc_32((const uint8_t *)digits, bytes), books[i].crc);
	}
}

/* Equation 10, word by word. */
static struct codebook_match search_every_word(int size, const int16_t *values)
{
	struct codebook_match best = { .score = INT32_MIN };
	int32_t second = INT32_MIN;

	for (int m = 0; m < size; m++) {
		int32_t score = 0;

		for (int k = 0; k < CODEBOOK_HARMONICS; k++)
			score += values[2 * k + digits[m][k] % 2] * (digits[m][k] < 2 ? 1 : -1);
		second = MAX(second, MIN(best.score, score));
		if (score > best.score)
			best = (struct codebook_match){ .index = m, .score = score };
	}
	best.margin = best.score - second;
	return best;
}

/* In turn: any values, small ones that tie often, and the extremes. */
static void draw_values(int16_t *values, int round)
{
	static const int16_t extremes[] = { INT16_MIN, 0, INT16_MAX };

	for (int i = 0; i < 2 * CODEBOOK_HARMONICS; i++) {
		if (round % 3 == 0)
			values[i] = (int16_t)unit_random();
		else if (round % 3 == 1)
			values[i] =
				((int)unit_below(5) - 2) * (unit_below(8) < (uint32_t)round % 8);
		else
			values[i] = extremes[unit_below(3)];
	}
}

static void search_agrees_with_trying_every_word(void **state)
{
	int16_t values[2 * CODEBOOK_HARMONICS];

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(books); i++) {
		struct codebook *book = codebook_create(books[i].id);
		int size = load_digits(books[i].id);

		for (int round = 0; round < 2000; round++) {
			struct codebook_match found, expected;

			draw_values(values, round);
			found = codebook_search(book, values);
			expected = search_every_word(size, values);
			assert_memory_equal(&found, &expected, sizeof(found));
		}
		codebook_destroy(book);
	}
}

static void design_reports_the_distance_of_its_words(void **state)
{
	static uint32_t words[512];

	(void)state;
	for (int harmonics = 5; harmonics <= CODEBOOK_HARMONICS; harmonics++) {
		for (int size = 2; size <= (int)ARRAY_SIZE(words); size = 3 * size + 2) {
			int distance = codebook_design(harmonics, size, words);

			for (int m = 0; m < size; m++)
				for (int k = 0; k < CODEBOOK_HARMONICS; k++)
					digits[m][k] = codebook_word_digit(words[m], k);
			assert_int_equal(distance, least_lee_distance(size));
		}
	}
}

static void design_refuses_impossible_sizes(void **state)
{
	uint32_t words[18];

	(void)state;
	assert_int_equal(codebook_design(2, 16, words), 1);
	assert_int_equal(codebook_design(2, 18, words), -EINVAL);
	assert_int_equal(codebook_design(2, 3, words), -EINVAL);
	assert_int_equal(codebook_design(2, 0, words), -EINVAL);
	assert_int_equal(codebook_design(0, 2, words), -EINVAL);
	assert_int_equal(codebook_design(CODEBOOK_DESIGN_MAX_HARMONICS + 1, 2, words), -EINVAL);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(codebooks_have_the_papers_distances),
		cmocka_unit_test(odd_words_are_the_negated_waveforms_of_even_ones),
		cmocka_unit_test(every_harmonic_uses_its_phases_evenly),
		cmocka_unit_test(peaks_stay_low),
		cmocka_unit_test(every_build_makes_the_same_codebooks),
		cmocka_unit_test(search_agrees_with_trying_every_word),
		cmocka_unit_test(design_reports_the_distance_of_its_words),
		cmocka_unit_test(design_refuses_impossible_sizes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
