// SPDX-License-Identifier: GPL-2.0-or-later
/* The raised form of mode 700, from link_tx to link_rx. */
#include <math.h>
#include <stdlib.h>

#include "unit/link_rig.h"
#include "unit/unit.h"

static void begin(int silence)
{
	rig_begin(silence);
	rig.raised = true;
	link_tx_set_raised(rig.tx, true);
}

/* The share of the line's power in that band. */
static double share(int from_hz, int to_hz)
{
	double all = 0, within = 0;

	for (int hz = 5; hz < NARROW_RATE / 2; hz += 5) {
		double re = 0, im = 0;

		for (int n = 0; n < rig.samples; n++) {
			re += rig.line[n] * cos(2 * M_PI * hz * n / NARROW_RATE);
			im += rig.line[n] * sin(2 * M_PI * hz * n / NARROW_RATE);
		}
		all += re * re + im * im;
		within += hz >= from_hz && hz <= to_hz ? re * re + im * im : 0;
	}
	return within / all;
}

static void the_two_forms_keep_to_their_halves_of_the_band(void **state)
{
	(void)state;
	begin(0);
	rig_send(MODE_700, 5);
	assert_true(share(0, 1700) < 0.002);
	rig_begin(0);
	rig_send(MODE_700, 5);
	assert_true(share(2200, 4000) < 0.002);
}

static void the_first_frame_is_found_at_any_delay_level_and_polarity(void **state)
{
	(void)state;
	for (int round = 0; round < 8; round++) {
		const double db = -35 + 6 * round;

		begin(round ? unit_below(2000) : 0);
		rig_send(MODE_700, 3);
		rig_resample(round / 8.0, 1, pow(10, db / 20) * (round % 2 ? -1 : 1));
		assert_int_equal(rig_receive(), 0);
		assert_true(abs(rig.sent[0].found_start - rig.sent[0].start) <= 2);
	}
}

static void it_is_heard_only_when_asked_for(void **state)
{
	(void)state;
	begin(100);
	rig_send(MODE_700, 6);
	assert_int_equal(rig_receive_in(MS_TO_TICKS(20), ALL_MODES & ~MODE_BIT(MODE_700)), 6);
	rig.raised = false;
	assert_int_equal(rig_receive(), 6);
}

static void a_change_from_it_loses_nothing_and_one_to_it_at_most_a_frame(void **state)
{
	(void)state;
	for (enum mode_id other = 0; MODE_BIT(other) & ALL_MODES; other++) {
		begin(77);
		for (int part = 0; part < 4; part++) {
			link_tx_set_raised(rig.tx, part % 2 == 0);
			rig_send(part % 2 ? other : MODE_700, 4);
		}
		rig_add_noise(0, rig.samples, 300);
		rig_receive();
		for (int i = 0; i < rig.frames; i++)
			assert_true(rig.sent[i].accepted || i == 8);
	}
}

static void once_it_is_found_drift_and_noise_cost_nothing(void **state)
{
	(void)state;
	for (int ppm = -1000; ppm <= 1000; ppm += 500) {
		begin(50);
		rig_send(MODE_700, 30);
		rig_resample(0, 1 - ppm * 1e-6, 1);
		rig_add_noise(0, rig.samples, 800);
		rig_receive();
		for (int i = 3; i < rig.frames; i++)
			assert_true(rig.sent[i].accepted);
	}
}

static void a_splice_costs_at_most_its_own_frame_and_seldom_that(void **state)
{
	int lost = 0;

	(void)state;
	for (int round = 0; round < 12; round++) {
		const int length = MS_TO_TICKS(2) + unit_below(MS_TO_TICKS(6));
		int now;

		begin(0);
		rig_send(MODE_700, 8);
		rig_splice(rig.sent[4].start + unit_below(mode_get(MODE_700)->frame_ticks - length),
			   round % 2 ? length : -length);
		rig_add_noise(0, rig.samples, 200);
		now = rig_receive();
		assert_in_range(now, 0, 1);
		lost += now;
	}
	assert_in_range(lost, 0, 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_two_forms_keep_to_their_halves_of_the_band),
		cmocka_unit_test(the_first_frame_is_found_at_any_delay_level_and_polarity),
		cmocka_unit_test(it_is_heard_only_when_asked_for),
		cmocka_unit_test(a_change_from_it_loses_nothing_and_one_to_it_at_most_a_frame),
		cmocka_unit_test(once_it_is_found_drift_and_noise_cost_nothing),
		cmocka_unit_test(a_splice_costs_at_most_its_own_frame_and_seldom_that),
	};

	return cmocka_run_group_tests(tests, NULL, rig_finish);
}
