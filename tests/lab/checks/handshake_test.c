// SPDX-License-Identifier: GPL-2.0-or-later
/* The handshake and what follows a dropout, through real codecs with 100 ms of delay each way. */
#include <string.h>

#include "lab/rig.h"
#include "lab/start.h"
#include "lab/checks/check.h"

#define CALLS QUICK_OR_FULL(5, 100)
#define ROUNDS QUICK_OR_FULL(1, 5)
#define PATIENCE 15.0

static struct rig *create(const char *chain, uint32_t seed)
{
	return rig_create(&(struct rig_settings){ { chain }, 100, CALL_MODE_AUTO, .seed = seed });
}

static struct rig *secure_call(const char *chain, uint32_t seed)
{
	struct rig *rig = create(chain, seed);

	rig_start(rig, 0);
	expect(rig_await_secure(rig, PATIENCE) <= PATIENCE, "no call on %s, seed %u", chain, seed);
	return rig;
}

static void calls_become_secure_within_their_targets(void **state)
{
	(void)state;
	for (const struct start_target *target = start_targets; *target->chain; target++) {
		struct start_times times;

		if (!target->seconds)
			continue;
		times = start_times(target,
				    target->chain[1] ? MIN(CALLS, target->measured_calls) : CALLS);
		expect(times.most <= target->seconds && times.slowest <= PATIENCE,
		       "%s and %s: most within %.2f s, all within %.2f s", target->chain[0],
		       target->chain[!!target->chain[1]], times.most, times.slowest);
	}
}

/* Party 0 of each rig is one of the two people, who trust each other. The others relay speech. */
static void a_middleman_gives_different_digits_and_no_name(void **state)
{
	(void)state;
	for (uint32_t seed = 1; seed <= ROUNDS; seed++) {
		struct rig *half[2] = { create("opus:24", 2 * seed), create("gsm", 2 * seed + 1) };
		struct sound relayed[2];

		for (int i = 0; i < 2; i++) {
			half[!i]->party[0].trusts = &half[i]->party[0];
			relayed[i] =
				(struct sound){ half[i]->party[1].speaker, CALL_BLOCK_TICKS, 0 };
			half[!i]->party[1].speech = &relayed[i];
			half[!i]->party[1].position = 0;
			rig_start(half[i], 0);
		}
		while (rig_time(half[0]) < 8) {
			for (int i = 0; i < 2; i++) {
				rig_step(half[i]);
				assert_string_equal(half[i]->party[0].status.peer, "");
			}
		}
		assert_true(rig_is_secure(half[0]) && rig_is_secure(half[1]));
		assert_string_not_equal(half[0]->party[0].status.sas, half[1]->party[0].status.sas);
		rig_destroy(half[0]);
		rig_destroy(half[1]);
	}
}

static void without_a_middleman_the_name_is_shown(void **state)
{
	struct rig *rig = create("opus:24", 1);

	(void)state;
	rig->party[0].trusts = &rig->party[1];
	rig_start(rig, 0);
	assert_true(rig_await_secure(rig, PATIENCE) <= PATIENCE);
	assert_string_equal(rig->party[0].status.peer, "friend");
	assert_string_equal(rig->party[1].status.peer, "");
	rig_destroy(rig);
}

static void its_own_echo_never_secures_an_engine(void **state)
{
	static const char *const chains[] = { "opus:24", "amrdtx:12.2,delay:2500" };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(chains); i++) {
		struct rig *rig = create(chains[i], 1);
		struct party *alone = &rig->party[0];

		call_set_running(alone->call, true);
		for (int step = 0; step < QUICK_OR_FULL(20, 180) * RIG_STEPS_PER_SECOND; step++) {
			party_process(alone);
			line_exchange(alone->line, alone->line_out, alone->line_in,
				      CALL_BLOCK_TICKS);
			assert_int_equal(alone->status.state, CALL_CALLING);
		}
		rig_destroy(rig);
	}
}

/* The same engine, with the same identity, hears what either party heard in its last call. */
static void a_recording_never_secures_an_engine(void **state)
{
	struct rig *rig = create("opus:24", 1);
	struct sound heard[2] = { 0 };

	(void)state;
	rig_start(rig, 0);
	while (rig_time(rig) < 8) {
		rig_step(rig);
		for (int side = 0; side < 2; side++)
			sound_append(&heard[side], rig->party[side].line_in, CALL_BLOCK_TICKS);
	}
	assert_true(rig_is_secure(rig));
	for (int side = 0; side < 2; side++)
		call_set_running(rig->party[side].call, false);
	while (rig->party[0].status.state != CALL_IDLE || rig->party[1].status.state != CALL_IDLE) {
		rig_step(rig);
		assert_true(rig_time(rig) < 30);
	}

	for (int side = 0; side < 2; side++) {
		struct party *party = &rig->party[side];

		call_set_running(party->call, true);
		for (int round = 0; round < 2 * ROUNDS; round++) {
			const struct sound *tape = &heard[(side + round) % 2];

			for (size_t at = 0; at < tape->count; at += CALL_BLOCK_TICKS) {
				memcpy(party->line_in, tape->samples + at,
				       party->line_block * sizeof(int16_t));
				party_process(party);
				assert_int_equal(party->status.state, CALL_CALLING);
			}
		}
	}
	sound_free(&heard[0]);
	sound_free(&heard[1]);
	rig_destroy(rig);
}

/* @sides is a set of bits: the parties whose line is cut. */
static void drop_out(struct rig *rig, int sides, double seconds)
{
	for (int side = 0; side < 2; side++) {
		rig->party[side].cut = sides >> side & 1;
		rig->party[side].events = 0;
	}
	rig_run(rig, seconds);
	rig->party[0].cut = rig->party[1].cut = false;
}

static void expect_speech_within(struct rig *rig, double seconds)
{
	long before[2] = { rig->party[0].tally.arrived, rig->party[1].tally.arrived };

	rig_run(rig, seconds);
	assert_true(rig_is_secure(rig));
	for (int side = 0; side < 2; side++) {
		assert_true(rig->party[side].tally.arrived > before[side]);
		assert_int_equal(rig->party[side].tally.wrong, 0);
		assert_int_equal(rig->party[side].status.mic, CALL_MIC_OPEN);
	}
}

static const char *dropout_chain(uint32_t seed)
{
	static const char *const chains[] = { "opus:24", "amrdtx:5.9", "gsm" };

	return chains[seed % ARRAY_SIZE(chains)];
}

static void speech_is_back_within_1_s_of_an_8_s_dropout(void **state)
{
	(void)state;
	for (uint32_t seed = 0; seed < 3 * ROUNDS; seed++) {
		struct rig *rig = secure_call(dropout_chain(seed), seed);

		rig_run(rig, 3 + 0.06 * seed);
		drop_out(rig, 3 - seed / 3 % 3, 8);
		assert_false(rig_is_secure(rig));
		expect_speech_within(rig, 1);
		rig_run(rig, 3);
		assert_false((rig->party[0].events | rig->party[1].events) & CALL_EVENT_DIGITS);
		assert_true(rig_is_secure(rig));
		rig_destroy(rig);
	}
}

static void a_call_secures_itself_again_after_a_minute_of_dropout(void **state)
{
	(void)state;
	for (uint32_t seed = 1; seed <= QUICK_OR_FULL(2, 9); seed++) {
		struct rig *rig = secure_call(dropout_chain(seed), seed);

		rig_run(rig, 2);
		drop_out(rig, 1 + (seed + seed / 3) % 3, 60);
		assert_false(rig_is_secure(rig));
		expect(rig_await_secure(rig, 2 * PATIENCE) <= PATIENCE, "seed %u", seed);
		expect_speech_within(rig, 1);
		rig_destroy(rig);
	}
}

static void before_secure_the_line_does_not_follow_the_microphone(void **state)
{
	(void)state;
	for (uint32_t seed = 1; seed <= ROUNDS; seed++) {
		struct rig *talking = create("amrdtx:5.9", seed),
			   *quiet = create("amrdtx:5.9", seed);
		bool sounded = false;

		quiet->party[0].speech = NULL;
		rig_start(talking, 0);
		rig_start(quiet, 0);
		for (;;) {
			rig_step(talking);
			rig_step(quiet);
			if (talking->party[0].status.state == CALL_SECURE)
				break;
			assert_true(rig_time(talking) < PATIENCE);
			assert_memory_equal(talking->party[0].line_out, quiet->party[0].line_out,
					    sizeof(quiet->party[0].line_out));
			sounded |= talking->party[0].line_out[0] && talking->party[0].mic[0];
		}
		assert_true(sounded);
		rig_destroy(talking);
		rig_destroy(quiet);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(calls_become_secure_within_their_targets),
		cmocka_unit_test(a_middleman_gives_different_digits_and_no_name),
		cmocka_unit_test(without_a_middleman_the_name_is_shown),
		cmocka_unit_test(its_own_echo_never_secures_an_engine),
		cmocka_unit_test(a_recording_never_secures_an_engine),
		cmocka_unit_test(speech_is_back_within_1_s_of_an_8_s_dropout),
		cmocka_unit_test(a_call_secures_itself_again_after_a_minute_of_dropout),
		cmocka_unit_test(before_secure_the_line_does_not_follow_the_microphone),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
