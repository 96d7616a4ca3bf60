// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The voiced signal against Documentation/signal-voiced.md and its test vectors. link_test.c has
 * its receiver on faulty lines.
 */
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fec/crc.h"
#include "hex.h"
#include "link/rx.h"
#include "link/tx.h"
#include "link/voiced/code.h"
#include "modem/angle.h"
#include "unit.h"

#define VECTORS "Documentation/signal-voiced-vectors.txt"
#define SAMPLES 1280
#define RMS 2500

/* As the specification has them. */
static const struct {
	int symbols, harmonics, fall, bend;
} tune[] = {
	{ 9, 20, -13, -5 }, { 10, 18, 5, -13 }, { 8, 22, 14, 0 },   { 7, 26, -4, 13 },
	{ 9, 20, 6, -14 },  { 8, 22, -14, 3 },	{ 10, 18, 14, -4 }, { 7, 26, 13, 3 },
};

static const int pulse[] = { 340, 220, 25, -31 };

static struct vector {
	enum mode_id mode;
	uint8_t bytes[HEX_MAX_BYTES];
	char digits[SYLLABLE_MAX_SLOTS + 1];
	uint32_t crc;
} vectors[SYLLABLE_COUNT];

static int load_vectors(void **state)
{
	char name[16], hex[64], crc[9], line[512];
	FILE *file = fopen(VECTORS, "r");
	int count = 0;

	(void)state;
	while (file && count < SYLLABLE_COUNT && fgets(line, sizeof(line), file)) {
		struct vector *vector = &vectors[count];

		if (sscanf(line, "%15s %63s %182s %8s", name, hex, vector->digits, crc) != 4 ||
		    mode_find(name) < 0)
			continue;
		vector->mode = mode_find(name);
		vector->crc = strtoul(crc, NULL, 16);
		hex_decode(vector->bytes, hex);
		count++;
	}
	if (file)
		fclose(file);
	return count == SYLLABLE_COUNT ? 0 : -1;
}

/* Harmonics count from 0 here. With no @levels, all are alike. */
static double complex knot(int index, const struct babble_levels *levels, int k, int m)
{
	const int symbols = tune[index].symbols;
	double complex sum = 0;

	m = CLAMP(m, 0, 3 * symbols - 1);
	for (int s = 0; s < symbols; s++) {
		const int places[] = { m, -1 - m, 6 * symbols - 1 - m };
		const int digit = vectors[index].digits[k * symbols + s] - '0';

		for (size_t p = 0; p < ARRAY_SIZE(places); p++)
			if (abs(places[p] - 3 * s - 1) <= 3)
				sum += pulse[abs(places[p] - 3 * s - 1)] / 256.0 *
				       cexp(I * digit * M_PI / 2);
	}
	return sum * (levels ? levels->amplitude_q4[m][k] / 16.0 : 500);
}

static void by_formula(int index, const struct babble_levels *levels, int16_t *samples)
{
	for (int n = 0; n < SAMPLES; n++) {
		const double t = (double)n / SAMPLES;
		const double lead = (tune[index].fall + tune[index].bend * (1 - 2 * t)) / 128;
		const double periods = 3 * tune[index].symbols * (t + t * (1 - t) * lead);
		const int m = (int)floor(periods - 0.5);
		const double share = periods - 0.5 - m;
		double sum = 0;

		for (int k = 0; k < tune[index].harmonics; k++)
			sum += creal(((1 - share) * knot(index, levels, k, m) +
				      share * knot(index, levels, k, m + 1)) *
				     cexp(I * 2 * M_PI * (k + 1) * periods));
		samples[n] = lround(sum * MIN(MIN(n, SAMPLES - n), 16) / 16);
	}
}

static void bytes_give_the_vectors_digits(void **state)
{
	(void)state;
	for (int index = 0; index < SYLLABLE_COUNT; index++) {
		const struct vector *vector = &vectors[index];
		uint8_t digits[SYLLABLE_MAX_SLOTS];

		voiced_encode(vector->mode, syllable_get(index), vector->bytes, digits);
		assert_int_equal(strlen(vector->digits), syllable_slots(syllable_get(index)));
		for (int i = 0; vector->digits[i]; i++)
			assert_int_equal(digits[i], vector->digits[i] - '0');
	}
}

/* The babble here is never shown a byte, so this also holds that the shape owes nothing to them. */
static void samples_follow_the_formula_and_are_the_same_on_every_cpu(void **state)
{
	struct link_tx *tx = link_tx_create();
	struct babble babble = { 0 };

	(void)state;
	for (int index = 0; index < SYLLABLE_COUNT; index++) {
		int16_t samples[SAMPLES], expected[SAMPLES];
		struct babble_levels levels;

		link_tx_frame(tx, vectors[index].mode, vectors[index].bytes, samples);
		babble_speak(&babble, syllable_get(index), RMS, &levels);
		by_formula(index, &levels, expected);
		for (int n = 0; n < SAMPLES; n++)
			assert_in_range(abs(samples[n] - expected[n]), 0, RMS / 40);
		assert_int_equal(crc_32((uint8_t *)samples, sizeof(samples)), vectors[index].crc);
	}
	link_tx_destroy(tx);
}

static void the_level_is_steady_from_syllable_to_syllable_and_never_clips(void **state)
{
	struct link_tx *tx = link_tx_create();

	(void)state;
	for (int frame = 0; frame < 200; frame++) {
		uint8_t bytes[MODE_MAX_FRAME_BYTES];
		int16_t samples[SAMPLES];
		double power = 0;

		unit_fill(bytes, sizeof(bytes));
		link_tx_frame(tx, VOICED_MODE(frame % 2), bytes, samples);
		for (int n = 0; n < SAMPLES; n++) {
			assert_in_range(abs(samples[n]), 0, INT16_MAX - 1);
			power += pow(samples[n], 2) / SAMPLES;
		}
		assert_true(fabs(10 * log10(power / RMS / RMS)) < 2);
	}
	link_tx_destroy(tx);
}

/* Sets the bit of each vector that arrives. */
static enum link_verdict take_vector(void *owner, const struct link_frame *frame)
{
	for (int index = 0; index < SYLLABLE_COUNT; index++) {
		if (frame->mode == vectors[index].mode &&
		    !memcmp(frame->bytes, vectors[index].bytes,
			    mode_get(frame->mode)->frame_bytes)) {
			*(unsigned int *)owner |= 1U << index;
			return LINK_ACCEPT;
		}
	}
	return LINK_WRONG;
}

static void any_one_syllable_from_the_formula_is_received_without_a_babble(void **state)
{
	(void)state;
	for (int index = 0; index < SYLLABLE_COUNT; index++) {
		int16_t line[SAMPLES + MS_TO_TICKS(60)] = { 0 };
		unsigned int received = 0;
		struct link_rx *rx = link_rx_create(take_vector, &received);

		by_formula(index, NULL, line + unit_below(MS_TO_TICKS(30)));
		link_rx_listen(rx, MODES_VOICED);
		link_rx_push(rx, line, ARRAY_SIZE(line));
		link_rx_destroy(rx);
		assert_int_equal(received, 1U << index);
	}
}

/* Sends four rounds of the tune with uniform noise, all in the mode of the vectors from @first. */
static void measure_margins(int first, int noise_range, int *margins)
{
	unsigned int received = 0;
	struct link_rx *rx = link_rx_create(take_vector, &received);
	struct link_tx *tx = link_tx_create();

	link_rx_listen(rx, MODES_VOICED);
	assert_int_equal(link_rx_margin(rx, MODE_700_VOICED), LINK_NO_MARGIN);
	for (int frame = 0; frame < 4 * SYLLABLE_COUNT; frame++) {
		int16_t samples[SAMPLES];

		link_tx_frame(tx, vectors[first].mode, vectors[first + frame % 4].bytes, samples);
		for (int n = 0; n < SAMPLES; n++)
			samples[n] += (int)unit_below(noise_range + 1) - noise_range / 2;
		link_rx_push(rx, samples, SAMPLES);
	}
	margins[0] = link_rx_margin(rx, MODE_700_VOICED);
	margins[1] = link_rx_margin(rx, MODE_1200_VOICED);
	link_tx_destroy(tx);
	link_rx_destroy(rx);
}

static void either_mode_tells_the_margins_of_both(void **state)
{
	int slow[2], fast[2], noisy[2];

	(void)state;
	measure_margins(0, 1500, slow);
	measure_margins(4, 1500, fast);
	assert_true(slow[1] > 0 && slow[0] > slow[1]);
	assert_true(abs(slow[0] - fast[0]) < 256 && abs(slow[1] - fast[1]) < 256);
	/* 10 dB more noise is too much for the faster mode only. */
	measure_margins(0, 4750, noisy);
	assert_true(noisy[0] > 0 && noisy[1] < 0);
}

static void an_angle_is_right_to_a_quarter_of_a_degree_at_any_size(void **state)
{
	(void)state;
	assert_int_equal(angle_of(0, 0), 0);
	for (int angle = 0; angle < FULL_CIRCLE_Q16; angle += 37) {
		const double complex z = ldexp(1, 14 + unit_below(33)) *
					 cexp(I * 2 * M_PI * angle / FULL_CIRCLE_Q16);
		const int16_t error = (int16_t)(angle_of(creal(z), cimag(z)) - angle);

		assert_in_range(abs(error), 0, FULL_CIRCLE_Q16 / 360 / 4);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(bytes_give_the_vectors_digits),
		cmocka_unit_test(samples_follow_the_formula_and_are_the_same_on_every_cpu),
		cmocka_unit_test(the_level_is_steady_from_syllable_to_syllable_and_never_clips),
		cmocka_unit_test(any_one_syllable_from_the_formula_is_received_without_a_babble),
		cmocka_unit_test(either_mode_tells_the_margins_of_both),
		cmocka_unit_test(an_angle_is_right_to_a_quarter_of_a_degree_at_any_size),
	};

	return cmocka_run_group_tests(tests, load_vectors, NULL);
}
