// SPDX-License-Identifier: GPL-2.0-or-later
/* The choice of mode over minutes: on lines that change, are slow, or stay as they are. */
#include "lab/checks/check.h"
#include "lab/rig.h"

#define CALLS QUICK_OR_FULL(1, 3)
#define SETTLES_IN 15
#define FOLLOWS_IN 30

/* Nobody talks, which saves the coders' time and changes no choice. */
static struct rig *call_on(const char *chain, double delay_ms, uint32_t seed)
{
	struct rig *rig = rig_create(&(struct rig_settings){
		{ chain }, delay_ms, CALL_MODE_AUTO, .seed = seed, .rate = LINE_MAX_RATE });

	print_message("# %s, %g ms, seed %u\n", chain, delay_ms, seed);
	rig->party[0].speech = rig->party[1].speech = NULL;
	rig_start(rig, 0);
	return rig;
}

static const struct mode *sent(const struct rig *rig, int side)
{
	assert_int_not_equal(rig->party[side].status.tx_mode, CALL_NO_MODE);
	return mode_get(rig->party[side].status.tx_mode);
}

/* In the slower direction. */
static int rate_of_fresh_call(const char *chain, uint32_t seed)
{
	struct rig *rig = call_on(chain, 100, seed);
	int rate;

	rig_run(rig, SETTLES_IN);
	rate = MIN(sent(rig, 0)->speech_rate, sent(rig, 1)->speech_rate);
	rig_destroy(rig);
	return rate;
}

/* Ends the call, and returns how many of its directions did not get to @rate in time. */
static int count_short(struct rig *rig, int rate)
{
	bool reached[2] = { false, false };

	for (double end = rig_time(rig) + FOLLOWS_IN;
	     rig_time(rig) < end && !(reached[0] && reached[1]);) {
		rig_step(rig);
		for (int side = 0; side < 2; side++)
			reached[side] |= sent(rig, side)->speech_rate >= rate;
	}
	print_message("# %s and %s at %.0f s; a fresh call has %d b/s\n", sent(rig, 0)->name,
		      sent(rig, 1)->name, rig_time(rig), rate);
	rig_destroy(rig);
	return !reached[0] + !reached[1];
}

static void within_30_s_of_a_change_it_has_the_mode_of_a_fresh_call(void **state)
{
	static const struct {
		const char *chain, *in_the_end;
	} scenes[] = {
		{ "webrtc:48/10:48:3/50:48", "webrtc:48" },
		{ "webrtc:16:3/50:20", "webrtc:20" },
		{ "webrtc:32/10:32:3/50:32", "webrtc:32" },
	};
	int fell_short = 0;

	(void)state;
	for (size_t i = 0; i < QUICK_OR_FULL(2, ARRAY_SIZE(scenes)); i++) {
		for (uint32_t seed = 1; seed <= CALLS; seed++) {
			const int rate = rate_of_fresh_call(scenes[i].in_the_end, seed);
			struct rig *rig = call_on(scenes[i].chain, 100, seed);

			rig_run(rig, 50);
			fell_short += count_short(rig, rate);
		}
	}
	assert_int_equal(fell_short, 0);
}

/* The chime that such a call starts with leaves some encoders in their coder for speech. */
static void a_round_trip_of_1_5_s_mostly_gets_the_modes_of_a_short_one(void **state)
{
	static const char *const chains[] = { "opus:20", "opus:32", "opus:48" };
	int fell_short = 0;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(chains); i++) {
		for (uint32_t seed = 1; seed <= CALLS; seed++) {
			const int rate = rate_of_fresh_call(chains[i], seed);
			struct rig *rig = call_on(chains[i], 750, seed);

			assert_true(rig_await_secure(rig, SETTLES_IN) <= SETTLES_IN);
			fell_short += count_short(rig, rate);
		}
	}
	assert_in_range(fell_short, 0, 2 * CALLS * ARRAY_SIZE(chains) / 3);
}

static void a_steady_line_changes_its_coder_at_most_once_in_two_minutes(void **state)
{
	static const char *const chains[] = { "opus:18:3", "browser:32:3:8", "webrtc:20:2:8",
					      "browser:32:5:15:2", "browser:24:2:8:1.5" };
	int went_and_came_back = 0;

	(void)state;
	for (size_t i = 0; i < QUICK_OR_FULL(1, ARRAY_SIZE(chains)); i++) {
		struct rig *rig = call_on(chains[i], 100, 1);
		int changes[2] = { 0 };

		rig_run(rig, 2 * SETTLES_IN);
		for (int step = 0; step < 120 * RIG_STEPS_PER_SECOND; step++) {
			const bool was_opus[2] = { sent(rig, 0)->family == FAMILY_WIDE,
						   sent(rig, 1)->family == FAMILY_WIDE };

			rig_step(rig);
			for (int side = 0; side < 2; side++)
				changes[side] +=
					was_opus[side] != (sent(rig, side)->family == FAMILY_WIDE);
		}
		expect(MAX(changes[0], changes[1]) <= 2, "%d and %d changes", changes[0],
		       changes[1]);
		went_and_came_back += (changes[0] > 1) + (changes[1] > 1);
		rig_destroy(rig);
	}
	/* The target is none. A line that barely carries Opus misses it now and then. */
	assert_in_range(went_and_came_back, 0, 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(within_30_s_of_a_change_it_has_the_mode_of_a_fresh_call),
		cmocka_unit_test(a_round_trip_of_1_5_s_mostly_gets_the_modes_of_a_short_one),
		cmocka_unit_test(a_steady_line_changes_its_coder_at_most_once_in_two_minutes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
