// SPDX-License-Identifier: GPL-2.0-or-later
/* The states of a call, and what the line and the speaker get in each. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "link/tx.h"
#include "unit/ends.h"
#include "unit/unit.h"

#define SIGNAL_DB 60

static struct party *const a = &scene.party[0], *const b = &scene.party[1],
			   *const c = &scene.party[2];

static void idle_gives_nothing_and_a_stream_ends_it(void **state)
{
	(void)state;
	party_renew(a);
	a->hears = a->mic;
	ends_run(1000);
	assert_int_equal(a->status.state, CALL_IDLE);
	assert_true(speaker_db(a) == 0 && line_db(a) == 0);
	assert_int_equal(call_clear(a->call), -ENOTCONN);
	assert_int_equal(a->events, 0);

	call_set_running(a->call, true);
	ends_run(CALL_BLOCK_MS);
	assert_int_equal(a->status.state, CALL_CALLING);
	assert_int_equal(a->events, CALL_EVENT_STATE);
	assert_true(line_db(a) > SIGNAL_DB);
}

static void every_mode_carries_speech_both_ways(void **state)
{
	(void)state;
	for (int mode = 0; mode < NARROW_MODE_COUNT; mode++) {
		long before;

		/* The two ends need agree only on the family. */
		a->config.mode = mode;
		b->config.mode = mode ^ 1;
		before = a->tally.sent;
		ends_call();
		assert_true(end_hears_speech(b));
		assert_int_equal(a->status.tx_mode, mode);
		assert_int_equal(a->status.rx_mode, mode ^ 1);
		assert_int_equal(b->status.rx_mode, mode);
		assert_int_equal(a->status.frames_lost + b->status.frames_lost, 0);
		assert_in_range(a->tally.sent - before - b->status.frames_ok, 0, 2);
		assert_int_equal(strspn(a->status.sas, "0123456789"), 6);
	}
}

static void auto_climbs_to_the_best_mode_without_losing_a_frame(void **state)
{
	(void)state;
	a->config.mode = b->config.mode = CALL_MODE_AUTO;
	ends_call();
	ends_run(500);
	assert_true(a->events & CALL_EVENT_MODE);
	assert_int_equal(a->status.tx_mode, MODE_12000_NARROW);
	assert_int_equal(a->status.rx_mode, MODE_12000_NARROW);
	assert_int_equal(a->status.frames_lost + b->status.frames_lost, 0);
	assert_true(end_hears_speech(a));
}

static void the_papers_method_silences_every_nth_frame(void **state)
{
	int silent_ms = 0;

	(void)state;
	a->config.mode = b->config.mode = MODE_PAPER_LOW;
	a->config.silence_every = 8;
	ends_call();
	a->tally.arrived = 0;
	for (int ms = 0; ms < 32 * 80; ms += CALL_BLOCK_MS) {
		ends_run(CALL_BLOCK_MS);
		silent_ms += line_db(a) == 0 ? CALL_BLOCK_MS : 0;
	}
	assert_int_equal(silent_ms, 4 * 80);
	assert_in_range(a->tally.arrived, 27, 29);
	assert_false(b->status.line.gated);
}

/* @c has a silent line, and so shows what the cue alone sounds like. */
static bool hears_only_the_cue(const struct party *end)
{
	return !memcmp(end->speaker, c->speaker, sizeof(c->speaker));
}

static void calling_lets_a_voice_through_under_a_cue(void **state)
{
	(void)state;
	a->hears = a->mic;
	end_start(a);
	end_start(c);
	ends_run(2000);
	ends_run(4000);
	assert_true(speaker_db(c) > 20);
	assert_true(speaker_db(a) > 55);
	ends_run(4100);
	assert_int_equal(a->status.fault, CALL_FAULT_NO_ANSWER);
	assert_true(a->events & CALL_EVENT_FAULT);
}

static void calling_lets_a_ringing_tone_through(void **state)
{
	static const int pairs[][2] = { { 440, 480 }, { 400, 450 }, { 425, 425 } };
	int16_t line[CALL_BLOCK_TICKS];

	(void)state;
	a->hears = line;
	for (size_t pair = 0; pair < ARRAY_SIZE(pairs); pair++) {
		end_start(a);
		end_start(c);
		for (int ms = 0; ms < 2000; ms += CALL_BLOCK_MS) {
			for (int i = 0; i < CALL_BLOCK_TICKS; i++) {
				int sample = MS_TO_TICKS(ms) + i;
				double turn = 2 * M_PI * sample / NARROW_RATE;

				line[i] = (int16_t)(3000 * (sin(pairs[pair][0] * turn) +
							    sin(pairs[pair][1] * turn)));
			}
			ends_run(CALL_BLOCK_MS);
			assert_true(ms < 1000 || !hears_only_the_cue(a));
		}
	}
}

static void calling_keeps_the_handshake_from_the_speaker(void **state)
{
	(void)state;
	end_start(a);
	end_start(c);
	ends_run(730);
	end_start(b);
	for (ends_run(CALL_BLOCK_MS); a->status.state == CALL_CALLING; ends_run(CALL_BLOCK_MS))
		assert_true(hears_only_the_cue(a));
}

/* As from a peer that has not yet noticed our restart. */
static void calling_keeps_any_modes_signal_from_the_speaker(void **state)
{
	int16_t frame[MODE_MAX_FRAME_TICKS];
	struct link_tx *tx = link_tx_create();
	uint8_t bytes[MODE_MAX_FRAME_BYTES];

	(void)state;
	for (int mode = 0; mode < NARROW_MODE_COUNT; mode++) {
		a->config.mode = mode;
		end_start(a);
		end_start(c);
		for (int sent = 0; sent < 2 * NARROW_RATE; sent += mode_get(mode)->frame_ticks) {
			unit_fill(bytes, sizeof(bytes));
			link_tx_frame(tx, mode, bytes, frame);
			for (a->hears = frame; a->hears < frame + mode_get(mode)->frame_ticks;
			     a->hears += CALL_BLOCK_TICKS) {
				ends_run(CALL_BLOCK_MS);
				assert_true(hears_only_the_cue(a));
			}
		}
	}
	link_tx_destroy(tx);
}

/* A bad line can leave a signal that the link recognises only now and then. */
static void calling_stays_shut_for_a_while_after_a_signal(void **state)
{
	(void)state;
	end_start(a);
	end_start(c);
	/* Its hellos are not answered. */
	b->config.shared_key = &b->identity;
	end_start(b);
	ends_run(1000);
	a->hears = a->mic;
	for (int ms = 0; ms < 2500; ms += CALL_BLOCK_MS) {
		ends_run(CALL_BLOCK_MS);
		assert_true(hears_only_the_cue(a));
	}
	ends_run(2000);
	assert_true(speaker_db(a) > speaker_db(c) + 3);
}

static void a_second_without_a_frame_is_lost_and_one_frame_mends_it(void **state)
{
	(void)state;
	ends_call();
	a->hears = NULL;
	a->events = 0;
	assert_in_range(ends_await(a, CALL_LOST, 2000), 950, 1050);
	assert_true(a->status.far_muted);
	ends_run(1000);
	assert_true(speaker_db(a) > 30);
	ends_run(4000);
	assert_true(speaker_db(a) == 0);
	assert_true(end_hears_speech(b));
	assert_true(b->status.line.near_muted);

	ends_connect(a, b);
	ends_await(a, CALL_SECURE, 300);
	assert_int_equal(a->events & ~CALL_EVENT_TROUBLE, CALL_EVENT_STATE);
	assert_string_equal(a->status.sas, b->status.sas);
	assert_int_equal(a->status.frames_lost, 0);
}

/* As when its computer has slept. Its frames are then too old. */
static void a_signal_that_never_verifies_beeps_and_starts_a_new_handshake(void **state)
{
	struct call *asleep;

	(void)state;
	ends_call();
	asleep = b->call;
	a->hears = b->hears = NULL;
	ends_run(200);
	b->call = NULL;
	ends_run(12000);
	b->call = asleep;
	ends_connect(a, b);
	ends_run(3500);
	assert_false(a->status.far_muted);
	assert_true(speaker_db(a) > 30);
	assert_in_range(ends_await(a, CALL_CALLING, 3000), 1400, 2500);
	assert_string_equal(a->status.sas, "");
	assert_int_equal(a->status.tx_mode, CALL_NO_MODE);

	a->events = 0;
	ends_await_secure(a, b);
	assert_int_equal(a->events & (CALL_EVENT_DIGITS | CALL_EVENT_PEER_CHANGED),
			 CALL_EVENT_DIGITS);
	assert_true(end_hears_speech(b));
}

static void after_a_hang_up_the_keys_outlast_a_silence_only_if_frames_went_on(void **state)
{
	(void)state;
	ends_call();
	call_hang_up(a->call);
	ends_run(1500);
	a->hears = NULL;
	ends_run(12000);
	assert_true(a->status.far_muted);

	ends_connect(a, b);
	ends_await(a, CALL_SECURE, 1500);
	call_hang_up(a->call);
	ends_run(500);
	a->hears = NULL;
	assert_in_range(ends_await(a, CALL_CALLING, 12000), 10900, 11100);
}

static void a_reopened_card_keeps_the_call_and_a_closed_one_ends_it(void **state)
{
	(void)state;
	ends_call();
	a->events = 0;
	a->hears = NULL;
	call_set_running(a->call, false);
	ends_run(2000);
	call_set_running(a->call, true);
	ends_connect(a, b);
	assert_true(end_hears_speech(a));
	assert_int_equal(a->events, 0);

	call_set_running(a->call, false);
	assert_in_range(ends_await(a, CALL_IDLE, 5000), 2000, 4000);
	assert_string_equal(a->status.sas, "");
	ends_run(100);
	assert_true(speaker_db(a) == 0 && line_db(a) == 0);
}

static void clear_passes_both_ways_under_a_tone_until_secure(void **state)
{
	(void)state;
	ends_call();
	assert_int_equal(call_clear(a->call), 0);
	ends_run(CALL_BLOCK_MS);
	assert_int_equal(a->status.state, CALL_CLEAR);
	assert_string_equal(a->status.sas, "");
	assert_memory_equal(a->line_out, a->mic, CALL_BLOCK_TICKS * sizeof(int16_t));
	ends_run(1000);
	assert_true(speaker_db(a) > SIGNAL_DB);
	a->hears = NULL;
	ends_run(4000);
	assert_true(speaker_db(a) > 30);

	call_mute(a->call, true);
	ends_run(1000);
	assert_true(line_db(a) == 0);
	call_mute(a->call, false);

	ends_connect(a, b);
	call_secure(a->call);
	ends_await_secure(a, b);
	assert_true(end_hears_speech(b));
}

static void the_status_names_a_clipped_gated_or_echoed_line(void **state)
{
	int16_t line[CALL_BLOCK_TICKS];
	const struct call_line *seen = &a->status.line;

	(void)state;
	ends_call();
	assert_true(seen->carrier && !seen->clipped && !seen->gated && !seen->echoed);
	assert_int_equal(seen->loss_percent, 0);

	for (int i = 0; i < 6; i++) {
		a->hears = i % 2 ? b->line_out : NULL;
		ends_run(400);
	}
	assert_true(!seen->clipped && seen->gated && !seen->echoed);
	assert_in_range(seen->loss_percent, 20, 60);

	a->hears = a->line_out;
	ends_run(800);
	assert_true(!seen->clipped && seen->echoed);

	a->hears = line;
	for (int block = 0; block < 50; block++) {
		for (int i = 0; i < CALL_BLOCK_TICKS; i++)
			line[i] = saturate16(b->line_out[i] * 8);
		ends_run(CALL_BLOCK_MS);
	}
	assert_true(seen->clipped);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ENDS_TEST(idle_gives_nothing_and_a_stream_ends_it),
		ENDS_TEST(every_mode_carries_speech_both_ways),
		ENDS_TEST(auto_climbs_to_the_best_mode_without_losing_a_frame),
		ENDS_TEST(the_papers_method_silences_every_nth_frame),
		ENDS_TEST(calling_lets_a_voice_through_under_a_cue),
		ENDS_TEST(calling_lets_a_ringing_tone_through),
		ENDS_TEST(calling_keeps_the_handshake_from_the_speaker),
		ENDS_TEST(calling_keeps_any_modes_signal_from_the_speaker),
		ENDS_TEST(calling_stays_shut_for_a_while_after_a_signal),
		ENDS_TEST(a_second_without_a_frame_is_lost_and_one_frame_mends_it),
		ENDS_TEST(a_signal_that_never_verifies_beeps_and_starts_a_new_handshake),
		ENDS_TEST(after_a_hang_up_the_keys_outlast_a_silence_only_if_frames_went_on),
		ENDS_TEST(a_reopened_card_keeps_the_call_and_a_closed_one_ends_it),
		ENDS_TEST(clear_passes_both_ways_under_a_tone_until_secure),
		ENDS_TEST(the_status_names_a_clipped_gated_or_echoed_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
