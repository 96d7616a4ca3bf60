// SPDX-License-Identifier: GPL-2.0-or-later
/* The modem's arithmetic against the C library's. */
#include <math.h>
#include <stdlib.h>

#include "base/cpu.h"
#include "link/mode.h"
#include "modem/narrow/channel.h"
#include "modem/history.h"
#include "unit.h"

static const struct waveform_shape shape = { .symbol_samples = 40,
					     .first_harmonic = 2,
					     .harmonics = 8 };

static double gauss(void)
{
	double radius = sqrt(-2 * log((unit_random() + 1.0) / 4294967296.0));

	return radius * cos(unit_random() * (2 * M_PI / 4294967296.0));
}

static void roots_and_logarithms_are_right(void **state)
{
	(void)state;
	assert_int_equal(fixed_sqrt(0), 0);
	assert_int_equal(fixed_sqrt(UINT64_MAX), UINT32_MAX);
	for (int i = 0; i < 10000; i++) {
		uint64_t x =
			(((uint64_t)unit_random() << 30 | unit_random()) >> unit_below(62)) + 1;
		uint64_t root = fixed_sqrt(x);

		assert_true(root * root <= x && (root + 1) * (root + 1) > x);
		assert_true(fabs(fixed_log_q12(x, 1000) / 4096.0 - log((double)x / 1000)) < 0.001);
		assert_true(fabs(fixed_db_q8(x, 1000) / 256.0 - 10 * log10((double)x / 1000)) <
			    0.01);
	}
}

static void phasors_are_right_at_any_angle(void **state)
{
	(void)state;
	for (int angle = -3 * FIXED_TURN; angle < 3 * FIXED_TURN; angle++) {
		struct iq phasor = fixed_phasor(angle);

		assert_true(fabs(phasor.re - 16384 * cos(2 * M_PI * angle / FIXED_TURN)) < 0.51);
		assert_true(fabs(phasor.im - 16384 * sin(2 * M_PI * angle / FIXED_TURN)) < 0.51);
	}
}

static void matrix_products_agree_bit_for_bit(void **state)
{
	matrix_apply_fn *apply = CPU_PICK(matrix_apply);

	(void)state;
	for (int round = 0; round < 500; round++) {
		int16_t cells[32 * 88], in[4 * 88], plain[4 * 32] = { 0 }, vector[4 * 32] = { 0 };
		struct matrix matrix = { MATRIX_BAND * (1 + unit_below(4)), 2 + 2 * unit_below(44),
					 cells };
		int most = 65000 / matrix.columns, in_step = unit_below(88),
		    out_step = unit_below(32);

		/* Odd rounds are as large as they may be, and saturate. */
		for (size_t i = 0; i < ARRAY_SIZE(cells); i++)
			cells[i] = round % 2 ? most : (int)unit_below(2 * most) - most;
		for (size_t i = 0; i < ARRAY_SIZE(in); i++)
			in[i] = round % 4 == 1 ? INT16_MIN : (int16_t)unit_random();
		matrix_apply_c(&matrix, in, in_step, plain, out_step, 4);
		apply(&matrix, in, in_step, vector, out_step, 4);
		assert_memory_equal(plain, vector, sizeof(plain));
	}
}

static void history_is_read_between_samples_up_to_3400_hz(void **state)
{
	static struct history history;

	(void)state;
	for (int hz = 200; hz <= 3400; hz += 400) {
		const double step = 2 * M_PI * hz / NARROW_RATE;
		const int64_t start_q16 = 39000LL * 65536 + unit_below(65536);
		int16_t read[320];

		history_init(&history);
		for (int n = 0; n < 40000; n++)
			history_add(&history, &(int16_t){ lround(10000 * sin(step * n)) }, 1);
		history_read(&history, start_q16, 0, read, ARRAY_SIZE(read));
		for (int n = 0; n < (int)ARRAY_SIZE(read); n++)
			assert_true(fabs(read[n] - 10000 * sin(step * ((double)start_q16 / 65536 +
								       n))) < 700);
	}
}

/* Equations 7 and 8, on a line that turns harmonic k by k / 3 and adds noise that grows with k. */
static void each_harmonics_phase_and_variance_are_measured(void **state)
{
	static struct waveform wave;
	struct channel channel, measured;

	(void)state;
	waveform_init(&wave, &shape, 1280);
	for (int frame = 1; frame <= 40; frame++) {
		uint8_t digits[WAVEFORM_MAX_SLOTS];
		struct iq slots[WAVEFORM_MAX_SLOTS];

		for (int i = 0; i < waveform_slots(&wave); i++) {
			int k = i % shape.harmonics, digit = unit_below(4);
			double phase = M_PI / 4 + digit * M_PI / 2 + k / 3.0, noise = 200 + 100 * k;

			digits[i] = digit;
			slots[i].re = lround(2000 * cos(phase) + noise * gauss());
			slots[i].im = lround(2000 * sin(phase) + noise * gauss());
		}
		channel_measure(frame == 1 ? &channel : &measured, &wave, slots, digits,
				UINT32_MAX);
		if (frame > 1)
			channel_update(&channel, &wave, &measured, frame);
	}
	for (int k = 0; k < shape.harmonics; k++) {
		const struct channel_harmonic *h = &channel.harmonic[k];

		assert_true(fabs(atan2(h->im, h->re) - k / 3.0) < 0.1);
		assert_true(fabs(hypot(h->im, h->re) * M_SQRT2 / 2000 - 1) < 0.1);
		assert_true(fabs(sqrt(h->variance) / (200 + 100 * k) - 1) < 0.1);
	}

	measured = channel;
	channel_delay(&measured, &wave, 65536 / 5);
	assert_in_range(channel_lateness_q16(&channel, &wave, &measured), 65536 * 0.19,
			65536 * 0.21);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(roots_and_logarithms_are_right),
		cmocka_unit_test(phasors_are_right_at_any_angle),
		cmocka_unit_test(matrix_products_agree_bit_for_bit),
		cmocka_unit_test(history_is_read_between_samples_up_to_3400_hz),
		cmocka_unit_test(each_harmonics_phase_and_variance_are_measured),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
