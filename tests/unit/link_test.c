// SPDX-License-Identifier: GPL-2.0-or-later
/* From link_tx to link_rx over lines made of arithmetic. The lab does the same with real codecs. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "link/tx.h"
#include "unit/link_rig.h"
#include "unit/unit.h"

#define for_each_mode(mode) for (enum mode_id mode = 0; MODE_BIT(mode) & ALL_MODES; (mode)++)

static void the_first_frame_is_found_at_any_delay_level_and_polarity(void **state)
{
	(void)state;
	for_each_mode(mode) {
		for (int round = 0; round < 8; round++) {
			double db = -40 + 7.5 * round;

			rig_begin(round ? unit_below(2000) : 0);
			rig_send(mode, 3);
			rig_resample(round / 8.0, 1, pow(10, db / 20) * (round % 2 ? -1 : 1));
			assert_int_equal(rig_receive(), 0);
			assert_true(abs(rig.sent[0].found_start - rig.sent[0].start) <= 2);
		}
	}
}

static void a_tracked_frame_is_offered_as_soon_as_it_is_whole(void **state)
{
	(void)state;
	for_each_mode(mode) {
		rig_begin(100);
		rig_send(mode, 4);
		assert_int_equal(rig_receive_in(1, ALL_MODES), 0);
		assert_in_range(rig.sent[3].found_at, rig.samples, rig.samples + LINK_RX_LOOKAHEAD);
	}
}

static bool is_voiced(int frame)
{
	return MODE_BIT(rig.sent[frame].mode) & MODES_VOICED;
}

static void a_change_of_mode_loses_and_delays_nothing(void **state)
{
	(void)state;
	for_each_mode(from) {
		rig_begin(77);
		for_each_mode(to) {
			rig_send(from, 2);
			rig_send(to, 2);
		}
		rig_add_noise(0, rig.samples, 300);
		assert_int_equal(rig_receive_in(8, ALL_MODES), 0);
		for (int i = 0; i + 1 < rig.frames; i++) {
			/* The search for a voiced frame looks a little past its end. */
			bool first_voiced = is_voiced(i) && !(i && is_voiced(i - 1));

			assert_in_range(rig.sent[i].found_at, 0,
					rig.sent[i + 1].start +
						MS_TO_TICKS(first_voiced ? 25 : 10));
		}
	}
}

static void drift_is_followed_and_reported(void **state)
{
	(void)state;
	for_each_mode(mode) {
		int ppm = mode % 2 ? 500 : -500;

		rig_begin(50);
		rig_send(mode, 6 * NARROW_RATE / mode_get(mode)->frame_ticks);
		rig_resample(0, 1 - ppm * 1e-6, 1);
		rig_add_noise(0, rig.samples, 300);
		assert_int_equal(rig_receive(), 0);
		assert_true(abs(rig.quality.drift_ppm - ppm) < 60);
		/*
		 * More means that the search had to find the signal again, as 1200-voiced may at
		 * first.
		 */
		assert_in_range(rig.first_guesses - rig.guesses_to_lock, rig.frames - 1,
				rig.frames - 1 + (mode == MODE_1200_VOICED ? 3 : 0));
	}
}

/* The first frame only shows where the second should be. */
static void a_line_that_runs_a_percent_fast_is_found(void **state)
{
	static const enum mode_id modes[] = { MODE_700, MODE_1200, MODE_2400, MODE_3200,
					      MODE_12000_NARROW };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
		const enum mode_id mode = modes[i];

		for (int ppm = mode_get(mode)->family == FAMILY_WIDE ? -5000 : -10000; ppm < -1500;
		     ppm /= 2) {
			rig_begin(50);
			rig_send(mode, 20);
			rig_resample(0, 1 - ppm * 1e-6, 1);
			assert_in_range(rig_receive_in(MS_TO_TICKS(20), ALL_MODES | MODE_BIT(mode)),
					0, 1);
			assert_true(abs(rig.quality.drift_ppm - ppm) < 200);
		}
	}
}

/* Too little for the headers to show, and in noise too much for a track that starts afresh. */
static void a_small_change_of_pace_is_followed(void **state)
{
	int lost = 0;

	(void)state;
	for (int ppm = -1800; ppm <= -1200; ppm += 200) {
		static int16_t first_half[MAX_SAMPLES];
		int half;

		rig_begin(50);
		rig_send(MODE_3200, 20);
		half = rig.samples;
		rig_send(MODE_3200, 60);
		memcpy(first_half, rig.line, sizeof(first_half));
		rig_resample(half * ppm * 1e-6, 1 - ppm * 1e-6, 1);
		memcpy(rig.line, first_half, half * sizeof(*rig.line));
		rig_add_noise(0, rig.samples, 650);
		lost += rig_receive();
		assert_true(abs(rig.quality.drift_ppm - ppm) < 200);
	}
	assert_in_range(lost, 0, 4);
}

static void a_gain_that_moves_within_a_frame_costs_few(void **state)
{
	(void)state;
	rig_begin(0);
	rig_send(MODE_3200, 200);
	rig_add_noise(0, rig.samples, 600);
	rig_suppress(18);
	assert_in_range(rig_receive(), 0, 2);
}

static void only_a_suppressor_deepens_the_envelope(void **state)
{
	(void)state;
	rig_begin(0);
	rig_send(MODE_3200, 30);
	assert_int_equal(rig_receive(), 0);
	assert_int_equal(rig.quality.dip_db, 6);

	for (int i = MS_TO_TICKS(480); i < rig.samples; i++)
		rig.line[i] /= 10;
	rig_receive();
	assert_in_range(rig.quality.dip_db, 0, 6);

	rig_begin(0);
	rig_send(MODE_3200, 30);
	rig_suppress(12);
	rig_receive();
	assert_in_range(rig.quality.dip_db, 17, 19);
}

static void a_splice_costs_at_most_its_own_frame_and_seldom_that(void **state)
{
	(void)state;
	for_each_mode(mode) {
		int lost = 0;

		for (int round = 0; round < 12; round++) {
			int length = MS_TO_TICKS(2) + unit_below(MS_TO_TICKS(6)), now;

			rig_begin(0);
			rig_send(mode, 8);
			rig_splice(rig.sent[4].start +
					   unit_below(mode_get(mode)->frame_ticks - length),
				   round % 2 ? length : -length);
			rig_add_noise(0, rig.samples, 200);
			now = rig_receive();
			assert_in_range(now, 0, 1);
			lost += now;
		}
		if (!mode_get(mode)->paper)
			assert_in_range(lost, 0, 1);
	}
}

static void a_spliced_frame_does_not_wait_for_the_end_of_the_next(void **state)
{
	(void)state;
	for (enum mode_id mode = MODE_700; mode <= MODE_3200; mode++) {
		const int frame = mode_get(mode)->frame_ticks;

		for (int length = -37; length <= 53; length += 90) {
			rig_begin(0);
			rig_send(mode, 8);
			rig_splice(rig.sent[4].start + frame / 2, length);
			rig_add_noise(0, rig.samples, 200);
			assert_int_equal(rig_receive_in(1, MODES_NARROW), 0);
			assert_true(rig.sent[4].found_at <
				    rig.sent[5].start + length + MS_TO_TICKS(25));
		}
	}
}

static void a_dropout_costs_only_the_frames_that_it_touches(void **state)
{
	(void)state;
	for_each_mode(mode) {
		for (int moved = 0; moved < 2; moved++) {
			rig_begin(0);
			rig_send(mode, 4);
			rig.samples += moved ? 9000 + (int)unit_below(9000) :
					       20 * mode_get(mode)->frame_ticks;
			rig_send(mode, 4);
			rig_add_noise(0, rig.samples, 100);
			assert_int_equal(rig_receive(), 0);
		}
	}
}

static void a_lost_packet_is_corrected_in_the_longer_numbered_modes(void **state)
{
	(void)state;
	for (enum mode_id mode = MODE_700; mode <= MODE_2400; mode++) {
		rig_begin(0);
		rig_send(mode, 20);
		/* A decoder conceals it by repeating the last pitch period, at full level. */
		for (int i = 4; i < rig.frames; i += 2) {
			int first = rig.sent[i].start + 160 * unit_below(4);

			for (int n = first; n < first + 160; n++)
				rig.line[n] = rig.line[n - 93];
		}
		rig_add_noise(0, rig.samples, 300);
		assert_int_equal(rig_receive(), 0);
	}
}

static void a_turn_of_phase_in_mid_call_is_followed(void **state)
{
	(void)state;
	for_each_mode(mode) {
		double in = 0, out = 0;

		rig_begin(0);
		rig_send(mode, 16);
		/* An inverting all-pass filter, from the middle of a frame on. */
		for (int n = rig.sent[8].start + 100; n < rig.samples; n++) {
			out = 0.4 * rig.line[n] - in + 0.4 * out;
			in = rig.line[n];
			rig.line[n] = lround(out);
		}
		assert_in_range(rig_receive(), 0, 1);
	}
}

/* Without an equaliser, the 60 % of the echo that falls in the next symbol leaves 10 dB at most. */
static void an_echo_within_the_symbol_is_equalised(void **state)
{
	(void)state;
	rig_begin(0);
	rig_send(MODE_3200, 100);
	for (int n = rig.samples - 1; n >= 12; n--)
		rig.line[n] += rig.line[n - 12] * 4 / 10;
	assert_int_equal(rig_receive(), 0);
	assert_in_range(rig.quality.snr_db_q8 / 256, 13, 40);
}

static void the_slow_modes_splash_little_above_their_band(void **state)
{
	(void)state;
	for (enum mode_id mode = MODE_700; mode <= MODE_1200; mode++) {
		double power = 0, high = 0;

		rig_begin(0);
		rig_send(mode, 20);
		for (int n = 0; n < rig.samples; n++) {
			double re = 0, im = 0;

			power += pow(rig.line[n], 2);
			for (int i = 0; n % 64 == 0 && n + 128 <= rig.samples && i < 128; i++) {
				double sample = rig.line[n + i] * pow(sin(M_PI * i / 128), 2);

				re += sample * cos(2 * M_PI * 3700 * i / NARROW_RATE);
				im += sample * sin(2 * M_PI * 3700 * i / NARROW_RATE);
			}
			high += re * re + im * im;
		}
		/*
		 * White noise would give 48 / 64 of its power at 3700 Hz, and bare symbols -15 dB
		 * of that.
		 */
		assert_true(10 * log10(high / power * 64 / 48) < -45);
	}
}

static void expect_the_same_offers_in_any_pieces(unsigned int modes)
{
	uint32_t hash;

	rig_begin(300);
	for_each_mode(mode)
		rig_send(mode, modes & MODE_BIT(mode) ? 6 : 0);
	rig_splice(5000, -70);
	rig_add_noise(0, rig.samples, 1100);
	rig_receive_in(MAX_SAMPLES, modes);
	assert_true(rig.offers > rig.frames);
	hash = rig.offers_hash;
	for (int piece = 1; piece < 1000; piece = 7 * piece + 2) {
		rig_receive_in(piece, modes);
		assert_int_equal(rig.offers_hash, hash);
	}
}

static void the_result_does_not_depend_on_how_samples_are_divided(void **state)
{
	(void)state;
	expect_the_same_offers_in_any_pieces(MODES_NARROW);
	expect_the_same_offers_in_any_pieces(MODES_VOICED);
}

static void other_modes_are_a_carrier_but_are_never_offered(void **state)
{
	(void)state;
	for_each_mode(mode) {
		rig_begin(333);
		rig_send(mode, 7);
		assert_int_equal(rig_receive_in(160, ALL_MODES & ~MODE_BIT(mode)), rig.frames);
		assert_int_equal(rig.right_offers, 0);
		assert_true(rig.quality.carrier);
	}
}

static void a_dropped_frame_is_a_carrier_and_trains_nothing(void **state)
{
	(void)state;
	rig_begin(0);
	rig_send(MODE_700, 5);
	rig.verdict = LINK_DROP;
	rig_receive();
	assert_int_equal(rig.right_offers, rig.frames);
	assert_true(rig.quality.carrier);
	assert_int_equal(rig.quality.snr_db_q8, 0);
}

static void noise_after_a_signal_gives_no_paper_frame_and_few_guesses(void **state)
{
	(void)state;
	for_each_mode(mode) {
		rig_begin(0);
		rig_send(mode, 4);
		rig_add_noise(rig.samples, rig.samples + 8 * NARROW_RATE, 2000);
		rig.samples += 8 * NARROW_RATE;
		assert_int_equal(rig_receive(), 0);
		assert_int_equal(rig.paper_offers, mode_get(mode)->paper ? rig.frames : 0);
		assert_in_range(rig.offers, 0, 8 * 1024);
		assert_false(rig.quality.carrier);
	}
}

static enum link_verdict refuse(void *owner, const struct link_frame *frame)
{
	(void)owner;
	(void)frame;
	return LINK_WRONG;
}

static void a_steady_tone_is_no_carrier(void **state)
{
	(void)state;
	for (int hz = 300; hz < 3600; hz += 100) {
		struct link_rx *rx = link_rx_create(refuse, NULL);

		link_rx_listen(rx, ALL_MODES);
		for (int n = 0; n < 3 * NARROW_RATE; n++) {
			const int16_t sample =
				(int16_t)(16000 * sin(2 * M_PI * hz * n / NARROW_RATE));

			link_rx_push(rx, &sample, 1);
		}
		assert_false(link_rx_quality(rx).carrier);
		link_rx_destroy(rx);
	}
}

static void a_soft_signal_glides_to_half_its_amplitude(void **state)
{
	static const uint8_t bytes[MODE_MAX_FRAME_BYTES];
	static int16_t samples[MODE_MAX_FRAME_SAMPLES];
	const int ticks = mode_get(MODE_3200)->frame_ticks;

	(void)state;
	for (int rate = NARROW_RATE; rate <= LINE_MAX_RATE; rate += LINE_MAX_RATE - NARROW_RATE) {
		struct link_tx *tx = link_tx_create();
		double first = 0, latest = 0;

		link_tx_set_rate(tx, rate);
		link_tx_set_envelope(tx, false);
		for (int frame = 0; frame < 8 * NARROW_RATE / ticks; frame++) {
			double power = 0;

			link_tx_set_soft(tx, frame > 1);
			link_tx_frame(tx, MODE_3200, bytes, samples);
			for (int i = 0; i < TICKS_TO_SAMPLES(ticks, rate); i++)
				power += (double)samples[i] * samples[i];
			assert_true(power > 0.95 * latest);
			first = frame == 1 ? power : first;
			latest = power;
		}
		assert_true(fabs(sqrt(latest / first) - 0.5) < 0.01);
		link_tx_destroy(tx);
	}
}

static void quality_tells_level_and_distortion(void **state)
{
	/*
	 * 2400 has 8 of the 10 harmonics that its symbols could hold, so a fifth of white noise
	 * misses it.
	 */
	const double snr_db = 20 * log10(2500 / 800.0) - 10 * log10(0.8);

	(void)state;
	rig_begin(0);
	link_tx_set_envelope(rig.tx, false);
	rig_send(MODE_2400, 40);
	rig_add_noise(0, rig.samples, 800);
	assert_int_equal(rig_receive(), 0);
	assert_true(fabs(rig.quality.snr_db_q8 / 256.0 - snr_db) < 1);
	assert_int_equal(rig.quality.level_dbfs, -22);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_first_frame_is_found_at_any_delay_level_and_polarity),
		cmocka_unit_test(a_tracked_frame_is_offered_as_soon_as_it_is_whole),
		cmocka_unit_test(a_change_of_mode_loses_and_delays_nothing),
		cmocka_unit_test(drift_is_followed_and_reported),
		cmocka_unit_test(a_small_change_of_pace_is_followed),
		cmocka_unit_test(a_gain_that_moves_within_a_frame_costs_few),
		cmocka_unit_test(only_a_suppressor_deepens_the_envelope),
		cmocka_unit_test(a_splice_costs_at_most_its_own_frame_and_seldom_that),
		cmocka_unit_test(a_spliced_frame_does_not_wait_for_the_end_of_the_next),
		cmocka_unit_test(a_dropout_costs_only_the_frames_that_it_touches),
		cmocka_unit_test(a_lost_packet_is_corrected_in_the_longer_numbered_modes),
		cmocka_unit_test(a_turn_of_phase_in_mid_call_is_followed),
		cmocka_unit_test(an_echo_within_the_symbol_is_equalised),
		cmocka_unit_test(the_slow_modes_splash_little_above_their_band),
		cmocka_unit_test(the_result_does_not_depend_on_how_samples_are_divided),
		cmocka_unit_test(other_modes_are_a_carrier_but_are_never_offered),
		cmocka_unit_test(a_dropped_frame_is_a_carrier_and_trains_nothing),
		cmocka_unit_test(noise_after_a_signal_gives_no_paper_frame_and_few_guesses),
		cmocka_unit_test(a_steady_tone_is_no_carrier),
		cmocka_unit_test(a_soft_signal_glides_to_half_its_amplitude),
		cmocka_unit_test(quality_tells_level_and_distortion),
		cmocka_unit_test(a_line_that_runs_a_percent_fast_is_found),
	};

	return cmocka_run_group_tests(tests, NULL, rig_finish);
}
