// SPDX-License-Identifier: GPL-2.0-or-later
/* From link_tx to link_rx over lines made of arithmetic. The lab does the same with real codecs. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "link/rx.h"
#include "link/tx.h"
#include "unit.h"

#define MAX_FRAMES 256
#define MAX_SAMPLES (12 * NARROW_RATE)
#define ALL_MODES (MODES_NARROW | MODES_VOICED)
#define for_each_mode(mode) for (enum mode_id mode = 0; MODE_BIT(mode) & ALL_MODES; (mode)++)

static struct {
	struct link_tx *tx;
	int frames, samples, pushed;
	struct sent {
		enum mode_id mode;
		int start;
		uint8_t bytes[MODE_MAX_FRAME_BYTES];
		bool accepted;
		int found_start, found_at;
	} sent[MAX_FRAMES];
	int16_t line[MAX_SAMPLES];

	enum link_verdict verdict;
	int latest, right_offers, offers, first_guesses, guesses_to_lock, paper_offers;
	uint32_t offers_hash;
	struct link_quality quality;
} t;

static void begin(int silence)
{
	link_tx_destroy(t.tx);
	memset(&t, 0, sizeof(t));
	t.tx = link_tx_create();
	t.samples = silence;
	t.verdict = LINK_ACCEPT;
}

static void send_frames(enum mode_id mode, int count)
{
	for (; count; count--) {
		struct sent *frame = &t.sent[t.frames++];

		frame->mode = mode;
		frame->start = t.samples;
		unit_fill(frame->bytes, mode_get(MODE_2400)->frame_bytes); /* the longest */
		link_tx_frame(t.tx, mode, frame->bytes, t.line + t.samples);
		t.samples += mode_get(mode)->frame_ticks;
	}
}

/* Adds uniform noise of @rms to the line from @first up to @end. */
static void add_noise(int first, int end, int rms)
{
	int range = rms * 346 / 100;

	for (int i = first; i < end; i++)
		t.line[i] = saturate16(t.line[i] + (int)unit_below(range + 1) - range / 2);
}

/* Repeats @count samples before @at, or cuts out as many after it if @count is negative. */
static void splice(int at, int count)
{
	int from = at - count;

	memmove(t.line + at, t.line + from, sizeof(*t.line) * (t.samples - from));
	t.samples += count;
}

/* Reads the line at @shift + n * @step, through a windowed sinc. */
static void resample(double shift, double step, double gain)
{
	static int16_t in[MAX_SAMPLES];

	memcpy(in, t.line, sizeof(in));
	t.samples = (int)(t.samples / step);
	for (int n = 0; n < t.samples; n++) {
		double at = shift + n * step + 1e-9, sum = 0, sine = sin(M_PI * at) / M_PI;

		for (int i = MAX((int)at - 23, 0); i <= (int)at + 24; i++) {
			double x = at - i, window = 1 - x * x / 600;

			sum += in[i] * (i % 2 ? -sine : sine) / x * window * window;
		}
		t.line[n] = saturate16(lround(gain * sum));
	}
}

static enum link_verdict offer(void *owner, const struct link_frame *frame)
{
	const struct mode *mode = mode_get(frame->mode);

	(void)owner;
	t.offers++;
	t.first_guesses += !frame->rank;
	t.paper_offers += mode->paper;
	t.offers_hash = (t.offers_hash * 31 + frame->start) * 31 + frame->bytes[0];
	for (int i = 0; i < t.frames; i++) {
		struct sent *sent = &t.sent[i];

		if (sent->mode != frame->mode ||
		    memcmp(sent->bytes, frame->bytes, mode->frame_bytes) != 0)
			continue;
		t.right_offers++;
		if (t.verdict != LINK_ACCEPT)
			return t.verdict;
		assert_true(i > t.latest);
		if (t.latest < 0)
			t.guesses_to_lock = t.first_guesses;
		t.latest = i;
		sent->accepted = true;
		sent->found_start = frame->start;
		sent->found_at = t.pushed;
		return LINK_ACCEPT;
	}
	return LINK_WRONG;
}

/* Pushes the line in pieces of at most @piece samples, and returns the number of frames lost. */
static int receive_in(int piece, unsigned int modes)
{
	struct link_rx *rx = link_rx_create(offer, NULL);
	const int end = t.samples + MS_TO_TICKS(20);
	int lost = 0;

	t.latest = -1;
	t.offers_hash = 0;
	link_rx_listen(rx, modes);
	for (int first = 0; first < end; first = t.pushed) {
		t.pushed = MIN(first + piece, end);
		link_rx_push(rx, t.line + first, t.pushed - first);
	}
	t.quality = link_rx_quality(rx);
	link_rx_destroy(rx);
	for (int i = 0; i < t.frames; i++)
		lost += !t.sent[i].accepted;
	return lost;
}

static int receive(void)
{
	return receive_in(MS_TO_TICKS(20), ALL_MODES);
}

static void the_first_frame_is_found_at_any_delay_level_and_polarity(void **state)
{
	(void)state;
	for_each_mode(mode) {
		for (int round = 0; round < 8; round++) {
			double db = -40 + 7.5 * round;

			begin(round ? unit_below(2000) : 0);
			send_frames(mode, 3);
			resample(round / 8.0, 1, pow(10, db / 20) * (round % 2 ? -1 : 1));
			assert_int_equal(receive(), 0);
			assert_true(abs(t.sent[0].found_start - t.sent[0].start) <= 2);
		}
	}
}

static void a_tracked_frame_is_offered_as_soon_as_it_is_whole(void **state)
{
	(void)state;
	for_each_mode(mode) {
		begin(100);
		send_frames(mode, 4);
		assert_int_equal(receive_in(1, ALL_MODES), 0);
		assert_in_range(t.sent[3].found_at, t.samples, t.samples + LINK_RX_LOOKAHEAD);
	}
}

static bool is_voiced(int frame)
{
	return MODE_BIT(t.sent[frame].mode) & MODES_VOICED;
}

static void a_change_of_mode_loses_and_delays_nothing(void **state)
{
	(void)state;
	for_each_mode(from) {
		begin(77);
		for_each_mode(to) {
			send_frames(from, 2);
			send_frames(to, 2);
		}
		add_noise(0, t.samples, 300);
		assert_int_equal(receive_in(8, ALL_MODES), 0);
		for (int i = 0; i + 1 < t.frames; i++) {
			/* The search for a voiced frame looks a little past its end. */
			bool first_voiced = is_voiced(i) && !(i && is_voiced(i - 1));

			assert_in_range(t.sent[i].found_at, 0,
					t.sent[i + 1].start + MS_TO_TICKS(first_voiced ? 25 : 10));
		}
	}
}

static void drift_is_followed_and_reported(void **state)
{
	(void)state;
	for_each_mode(mode) {
		int ppm = mode % 2 ? 500 : -500;

		begin(50);
		send_frames(mode, 6 * NARROW_RATE / mode_get(mode)->frame_ticks);
		resample(0, 1 - ppm * 1e-6, 1);
		add_noise(0, t.samples, 300);
		assert_int_equal(receive(), 0);
		assert_true(abs(t.quality.drift_ppm - ppm) < 60);
		/*
		 * More means that the search had to find the signal again, as 1200-voiced may at
		 * first.
		 */
		assert_in_range(t.first_guesses - t.guesses_to_lock, t.frames - 1,
				t.frames - 1 + (mode == MODE_1200_VOICED ? 3 : 0));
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
			begin(50);
			send_frames(mode, 20);
			resample(0, 1 - ppm * 1e-6, 1);
			assert_in_range(receive_in(MS_TO_TICKS(20), ALL_MODES | MODE_BIT(mode)), 0,
					1);
			assert_true(abs(t.quality.drift_ppm - ppm) < 200);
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

		begin(50);
		send_frames(MODE_3200, 20);
		half = t.samples;
		send_frames(MODE_3200, 60);
		memcpy(first_half, t.line, sizeof(first_half));
		resample(half * ppm * 1e-6, 1 - ppm * 1e-6, 1);
		memcpy(t.line, first_half, half * sizeof(*t.line));
		add_noise(0, t.samples, 650);
		lost += receive();
		assert_true(abs(t.quality.drift_ppm - ppm) < 200);
	}
	assert_in_range(lost, 0, 4);
}

/* A suppressor's gain, which takes 30 ms to go after each step of the envelope of mode 3200. */
static void suppress(double by_db)
{
	const int half = MS_TO_TICKS(160), moves_for = MS_TO_TICKS(30);

	for (int i = 0; i < t.samples; i++) {
		const double moved = MIN((double)(i % half) / moves_for, 1);

		t.line[i] *= pow(10, -by_db * (i / half % 2 ? moved : 1 - moved) / 20);
	}
}

static void a_gain_that_moves_within_a_frame_costs_few(void **state)
{
	(void)state;
	begin(0);
	send_frames(MODE_3200, 200);
	add_noise(0, t.samples, 600);
	suppress(18);
	assert_in_range(receive(), 0, 2);
}

static void only_a_suppressor_deepens_the_envelope(void **state)
{
	(void)state;
	begin(0);
	send_frames(MODE_3200, 30);
	assert_int_equal(receive(), 0);
	assert_int_equal(t.quality.dip_db, 6);

	for (int i = MS_TO_TICKS(480); i < t.samples; i++)
		t.line[i] /= 10;
	receive();
	assert_in_range(t.quality.dip_db, 0, 6);

	begin(0);
	send_frames(MODE_3200, 30);
	suppress(12);
	receive();
	assert_in_range(t.quality.dip_db, 17, 19);
}

static void a_splice_costs_at_most_its_own_frame_and_seldom_that(void **state)
{
	(void)state;
	for_each_mode(mode) {
		int lost = 0;

		for (int round = 0; round < 12; round++) {
			int length = MS_TO_TICKS(2) + unit_below(MS_TO_TICKS(6)), now;

			begin(0);
			send_frames(mode, 8);
			splice(t.sent[4].start + unit_below(mode_get(mode)->frame_ticks - length),
			       round % 2 ? length : -length);
			add_noise(0, t.samples, 200);
			now = receive();
			assert_in_range(now, 0, 1);
			lost += now;
		}
		if (!mode_get(mode)->paper)
			assert_in_range(lost, 0, 1);
	}
}

static void a_dropout_costs_only_the_frames_that_it_touches(void **state)
{
	(void)state;
	for_each_mode(mode) {
		for (int moved = 0; moved < 2; moved++) {
			begin(0);
			send_frames(mode, 4);
			t.samples += moved ? 9000 + (int)unit_below(9000) :
					     20 * mode_get(mode)->frame_ticks;
			send_frames(mode, 4);
			add_noise(0, t.samples, 100);
			assert_int_equal(receive(), 0);
		}
	}
}

static void a_lost_packet_is_corrected_in_the_longer_numbered_modes(void **state)
{
	(void)state;
	for (enum mode_id mode = MODE_700; mode <= MODE_2400; mode++) {
		begin(0);
		send_frames(mode, 20);
		/* A decoder conceals it by repeating the last pitch period, at full level. */
		for (int i = 4; i < t.frames; i += 2) {
			int first = t.sent[i].start + 160 * unit_below(4);

			for (int n = first; n < first + 160; n++)
				t.line[n] = t.line[n - 93];
		}
		add_noise(0, t.samples, 300);
		assert_int_equal(receive(), 0);
	}
}

static void a_turn_of_phase_in_mid_call_is_followed(void **state)
{
	(void)state;
	for_each_mode(mode) {
		double in = 0, out = 0;

		begin(0);
		send_frames(mode, 16);
		/* An inverting all-pass filter, from the middle of a frame on. */
		for (int n = t.sent[8].start + 100; n < t.samples; n++) {
			out = 0.4 * t.line[n] - in + 0.4 * out;
			in = t.line[n];
			t.line[n] = lround(out);
		}
		assert_in_range(receive(), 0, 1);
	}
}

/* Without an equaliser, the 60 % of the echo that falls in the next symbol leaves 10 dB at most. */
static void an_echo_within_the_symbol_is_equalised(void **state)
{
	(void)state;
	begin(0);
	send_frames(MODE_3200, 100);
	for (int n = t.samples - 1; n >= 12; n--)
		t.line[n] += t.line[n - 12] * 4 / 10;
	assert_int_equal(receive(), 0);
	assert_in_range(t.quality.snr_db_q8 / 256, 13, 40);
}

static void the_slow_modes_splash_little_above_their_band(void **state)
{
	(void)state;
	for (enum mode_id mode = MODE_700; mode <= MODE_1200; mode++) {
		double power = 0, high = 0;

		begin(0);
		send_frames(mode, 20);
		for (int n = 0; n < t.samples; n++) {
			double re = 0, im = 0;

			power += pow(t.line[n], 2);
			for (int i = 0; n % 64 == 0 && i < 128 && n + i < t.samples; i++) {
				double sample = t.line[n + i] * pow(sin(M_PI * i / 128), 2);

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

	begin(300);
	for_each_mode(mode)
		send_frames(mode, modes & MODE_BIT(mode) ? 6 : 0);
	splice(5000, -70);
	add_noise(0, t.samples, 1100);
	receive_in(MAX_SAMPLES, modes);
	assert_true(t.offers > t.frames);
	hash = t.offers_hash;
	for (int piece = 1; piece < 1000; piece = 7 * piece + 2) {
		receive_in(piece, modes);
		assert_int_equal(t.offers_hash, hash);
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
		begin(333);
		send_frames(mode, 7);
		assert_int_equal(receive_in(160, ALL_MODES & ~MODE_BIT(mode)), t.frames);
		assert_int_equal(t.right_offers, 0);
		assert_true(t.quality.carrier);
	}
}

static void a_dropped_frame_is_a_carrier_and_trains_nothing(void **state)
{
	(void)state;
	begin(0);
	send_frames(MODE_700, 5);
	t.verdict = LINK_DROP;
	receive();
	assert_int_equal(t.right_offers, t.frames);
	assert_true(t.quality.carrier);
	assert_int_equal(t.quality.snr_db_q8, 0);
}

static void noise_after_a_signal_gives_no_paper_frame_and_few_guesses(void **state)
{
	(void)state;
	for_each_mode(mode) {
		begin(0);
		send_frames(mode, 4);
		add_noise(t.samples, t.samples + 8 * NARROW_RATE, 2000);
		t.samples += 8 * NARROW_RATE;
		assert_int_equal(receive(), 0);
		assert_int_equal(t.paper_offers, mode_get(mode)->paper ? t.frames : 0);
		assert_in_range(t.offers, 0, 8 * 1024);
		assert_false(t.quality.carrier);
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
	begin(0);
	link_tx_set_envelope(t.tx, false);
	send_frames(MODE_2400, 40);
	add_noise(0, t.samples, 800);
	assert_int_equal(receive(), 0);
	assert_true(fabs(t.quality.snr_db_q8 / 256.0 - snr_db) < 1);
	assert_int_equal(t.quality.level_dbfs, -22);
	assert_int_equal(t.quality.best_mode, MODE_3200);
}

static int finish(void **state)
{
	(void)state;
	link_tx_destroy(t.tx);
	return 0;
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
		cmocka_unit_test(a_dropout_costs_only_the_frames_that_it_touches),
		cmocka_unit_test(a_lost_packet_is_corrected_in_the_longer_numbered_modes),
		cmocka_unit_test(a_turn_of_phase_in_mid_call_is_followed),
		cmocka_unit_test(an_echo_within_the_symbol_is_equalised),
		cmocka_unit_test(the_slow_modes_splash_little_above_their_band),
		cmocka_unit_test(the_result_does_not_depend_on_how_samples_are_divided),
		cmocka_unit_test(other_modes_are_a_carrier_but_are_never_offered),
		cmocka_unit_test(a_dropped_frame_is_a_carrier_and_trains_nothing),
		cmocka_unit_test(noise_after_a_signal_gives_no_paper_frame_and_few_guesses),
		cmocka_unit_test(quality_tells_level_and_distortion),
		cmocka_unit_test(a_line_that_runs_a_percent_fast_is_found),
	};

	return cmocka_run_group_tests(tests, NULL, finish);
}
