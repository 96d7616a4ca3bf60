// SPDX-License-Identifier: GPL-2.0-or-later
/* The states of a call's start, against a line that is only a list of sounds. */
#include <string.h>

#include "call/start/state_machine.h"
#include "unit/unit.h"

#define ROUND 5
#define FRAME_MS 40
/* In place of a reach. */
#define KEYED (REACH_SEEN + 1)

static struct start_machine machine;
static struct activity line;
static int frame_left_ms, pause_ms;

/* What went out, in ms. */
struct sent {
	int tone, reminder, frames, longest_pause;
};

static int reset(void **state)
{
	(void)state;
	memset(&machine, 0, sizeof(machine));
	memset(&line, 0, sizeof(line));
	frame_left_ms = pause_ms = 0;
	return 0;
}

static void step(struct sent *sent, enum line_sound sound, enum reach reach)
{
	activity_listen(&line, sound);
	start_machine_step(&machine, &(struct start_input){ &line, reach, reach != REACH_UNKNOWN,
							    reach == KEYED });
	if (start_machine_chimes(&machine))
		frame_left_ms = 0;
	else if (!frame_left_ms && start_machine_take_frame(&machine, ROUND))
		frame_left_ms = FRAME_MS;
	sent->tone += start_machine_chimes(&machine) ? CALL_BLOCK_MS : 0;
	sent->reminder += machine.state == START_REMIND ? CALL_BLOCK_MS : 0;
	sent->frames += frame_left_ms ? CALL_BLOCK_MS : 0;
	pause_ms = frame_left_ms ? 0 : pause_ms + CALL_BLOCK_MS;
	sent->longest_pause = MAX(sent->longest_pause, pause_ms);
	frame_left_ms = MAX(frame_left_ms - CALL_BLOCK_MS, 0);
}

static struct sent hear(enum line_sound sound, enum reach reach, int ms)
{
	struct sent sent = { 0 };

	for (; ms > 0; ms -= CALL_BLOCK_MS)
		step(&sent, sound, reach);
	return sent;
}

static void a_muted_end_chimes_until_the_far_end_stops_and_then_takes_one_turn(void **state)
{
	struct sent sent;

	(void)state;
	assert_int_equal(hear(SOUND_SIGNAL, REACH_DENIED, 790).tone, 0);
	assert_int_equal(hear(SOUND_SIGNAL, REACH_DENIED, 600).tone, 600);
	sent = hear(SOUND_NONE, REACH_UNKNOWN, 1000);
	assert_in_range(sent.tone, 140, 160);
	assert_int_equal(sent.frames, (ROUND + 1) * FRAME_MS);
	assert_false(machine.met);
	/* The far end had only fallen silent. */
	hear(SOUND_NONE, REACH_UNKNOWN, 400);
	assert_int_equal(hear(SOUND_NONE, REACH_UNKNOWN, 1000).frames, 1000);
}

static void a_chime_is_answered_once_and_nothing_is_sent_while_the_far_end_sends(void **state)
{
	struct sent sent;

	(void)state;
	hear(SOUND_NONE, REACH_UNKNOWN, 1000);
	assert_int_equal(hear(SOUND_TONE, REACH_UNKNOWN, 450).tone, 200);
	assert_int_equal(hear(SOUND_SIGNAL, REACH_SEEN, 300).frames, 0);
	sent = hear(SOUND_NONE, REACH_SEEN, 1000);
	assert_int_equal(sent.tone, 450);
	assert_int_equal(sent.frames, (ROUND + 1) * FRAME_MS);

	assert_int_equal(hear(SOUND_TONE, REACH_SEEN, 200).tone, 0);
	assert_int_equal(hear(SOUND_SIGNAL, REACH_SEEN, 300).frames, 0);
	sent = hear(SOUND_NONE, REACH_SEEN, 600);
	assert_int_equal(sent.tone, 0);
	assert_int_equal(sent.frames, (ROUND + 2) * FRAME_MS);
}

static void a_chime_counts_whichever_end_began_it(void **state)
{
	hear(SOUND_SIGNAL, REACH_DENIED, 700);
	assert_false(start_machine_has_chimed(&machine));
	assert_true(hear(SOUND_SIGNAL, REACH_DENIED, 200).tone > 0);
	assert_true(start_machine_has_chimed(&machine));
	assert_int_equal(machine.state, START_CHIME);

	reset(state);
	hear(SOUND_TONE, REACH_UNKNOWN, 100);
	assert_true(start_machine_has_chimed(&machine));
	assert_int_equal(hear(SOUND_NONE, REACH_UNKNOWN, 100).tone, 100);
	assert_int_equal(machine.state, START_ANSWER);
}

static void two_turns_that_cannot_be_read_end_the_turns(void **state)
{
	(void)state;
	hear(SOUND_TONE, REACH_UNKNOWN, 450);
	hear(SOUND_NONE, REACH_UNKNOWN, 1000);
	hear(SOUND_SIGNAL, REACH_UNKNOWN, 300);
	hear(SOUND_NONE, REACH_UNKNOWN, 600);
	hear(SOUND_SIGNAL, REACH_UNKNOWN, 300);
	assert_true(machine.taking_turns);
	hear(SOUND_NONE, REACH_UNKNOWN, 200);
	assert_false(machine.taking_turns);
}

/* Far turns that come too soon after ours can say nothing of them. */
static void two_turns_of_ours_that_go_unheard_end_the_turns(void **state)
{
	for (int too_soon = 0; too_soon < 2; too_soon++) {
		const int round_trip_ms = too_soon ? 0 : 300;

		reset(state);
		hear(SOUND_TONE, REACH_UNKNOWN, 450);
		hear(SOUND_NONE, REACH_UNKNOWN, 900 + round_trip_ms);
		hear(SOUND_SIGNAL, REACH_DENIED, 300);
		hear(SOUND_NONE, REACH_DENIED, 500 + round_trip_ms);
		hear(SOUND_SIGNAL, REACH_DENIED, 300);
		assert_true(machine.taking_turns);
		hear(SOUND_NONE, REACH_DENIED, 200);
		assert_int_equal(machine.taking_turns, too_soon);
	}
}

static void a_canceller_settles_after_6_s_of_sound_from_the_chime_on(void **state)
{
	(void)state;
	hear(SOUND_SIGNAL, REACH_UNKNOWN, 5000);
	assert_false(start_machine_canceller_unsettled(&machine));
	hear(SOUND_TONE, REACH_UNKNOWN, 100);
	hear(SOUND_NONE, KEYED, 9000);
	assert_int_equal(hear(SOUND_SIGNAL, KEYED, 5900).frames, 5900);
	assert_true(start_machine_canceller_unsettled(&machine));
	hear(SOUND_TONE, KEYED, 200);
	assert_false(start_machine_canceller_unsettled(&machine));
}

static void only_a_signal_that_is_cut_off_soon_is_a_scrap(void **state)
{
	static const struct {
		int before, length;
		enum line_sound end;
		bool chimes;
	} cases[] = {
		{ 0, 150, SOUND_NONE, true },
		{ 0, 150, SOUND_FADED, false },
		{ 0, 900, SOUND_NONE, false },
		{ 900, 150, SOUND_NONE, false },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		reset(state);
		hear(SOUND_SIGNAL, REACH_UNKNOWN, cases[i].before);
		hear(SOUND_FADED, REACH_UNKNOWN, 200);
		hear(SOUND_SIGNAL, REACH_UNKNOWN, cases[i].length);
		assert_int_equal(hear(cases[i].end, REACH_UNKNOWN, 300).tone > 0, cases[i].chimes);
	}
}

static void turns_show_a_canceller_though_the_far_chime_was_lost(void **state)
{
	(void)state;
	hear(SOUND_SIGNAL, REACH_DENIED, 1000);
	hear(SOUND_NONE, REACH_UNKNOWN, 800);
	hear(SOUND_SIGNAL, REACH_SEEN, 300);
	assert_false(machine.met);
	hear(SOUND_NONE, REACH_SEEN, 200);
	assert_true(machine.met);
}

static void with_keys_silence_behind_an_unsettled_canceller_brings_a_few_reminders(void **state)
{
	struct sent sent;

	(void)state;
	assert_int_equal(hear(SOUND_NONE, KEYED, 3000).reminder, 0);
	hear(SOUND_TONE, REACH_UNKNOWN, 100);
	/* The far end's confirmation is still to come. */
	assert_int_equal(hear(SOUND_NONE, KEYED, 1490).reminder, 0);
	assert_int_equal(hear(SOUND_NONE, KEYED, 400).reminder, 160);
	/* The far end's answer gets none, but its own reminder does. */
	assert_int_equal(hear(SOUND_TONE, KEYED, 160).reminder, 0);
	hear(SOUND_SIGNAL, KEYED, 1000);
	assert_int_equal(hear(SOUND_TONE, KEYED, 300).reminder, 160);
	sent = hear(SOUND_NONE, KEYED, 20000);
	assert_int_equal(sent.reminder, 2 * 160);
	assert_int_equal(sent.frames, 20000);
}

/* As a person without dov, or music on hold, would sound. */
static void no_sounds_keep_an_end_chiming_or_silent(void **state)
{
	for (int round = 0; round < 200; round++) {
		struct sent sent = { 0 };

		reset(state);
		for (int piece = 0; piece < 200; piece++) {
			const enum line_sound sound = unit_below(SOUND_SIGNAL + 1);
			const enum reach reach = unit_below(REACH_SEEN + 1);

			for (int blocks = 1 + (int)unit_below(10 << unit_below(5)); blocks;
			     blocks--)
				step(&sent, sound, reach);
		}
		assert_in_range(sent.tone, 1, 8000);
		assert_in_range(sent.longest_pause, 1, 6000);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(
			a_muted_end_chimes_until_the_far_end_stops_and_then_takes_one_turn, reset),
		cmocka_unit_test_setup(
			a_chime_is_answered_once_and_nothing_is_sent_while_the_far_end_sends,
			reset),
		cmocka_unit_test_setup(a_chime_counts_whichever_end_began_it, reset),
		cmocka_unit_test_setup(two_turns_that_cannot_be_read_end_the_turns, reset),
		cmocka_unit_test_setup(two_turns_of_ours_that_go_unheard_end_the_turns, reset),
		cmocka_unit_test_setup(a_canceller_settles_after_6_s_of_sound_from_the_chime_on,
				       reset),
		cmocka_unit_test(only_a_signal_that_is_cut_off_soon_is_a_scrap),
		cmocka_unit_test_setup(turns_show_a_canceller_though_the_far_chime_was_lost, reset),
		cmocka_unit_test_setup(
			with_keys_silence_behind_an_unsettled_canceller_brings_a_few_reminders,
			reset),
		cmocka_unit_test(no_sounds_keep_an_end_chiming_or_silent),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
