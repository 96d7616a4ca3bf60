// SPDX-License-Identifier: GPL-2.0-or-later
/* Calls on a cable, which returns each end's own signal and picks up hum. */
#include "lab/checks/check.h"
#include "lab/rig.h"

#define SECURE_WITHIN 8
#define STAY_SECONDS QUICK_OR_FULL(10, 60)

static void expect_a_call(const char *chain, int rate, int least_speech_rate)
{
	for (uint32_t seed = 1; seed <= QUICK_OR_FULL(1, 4); seed++) {
		struct rig *rig = rig_create(&(struct rig_settings){
			{ chain }, 7.0 * (seed - 1), CALL_MODE_AUTO, .seed = seed, .rate = rate });

		rig_start(rig, 0.7 * (seed - 1));
		expect(rig_await_secure(rig, SECURE_WITHIN) <= SECURE_WITHIN,
		       "%s at %d Hz, seed %u: not secure", chain, rate, seed);
		rig_run(rig, STAY_SECONDS);
		assert_true(rig_is_secure(rig));
		for (struct party *party = rig->party; party < rig->party + 2; party++) {
			const struct mode *mode = mode_get(party->status.tx_mode);

			expect(mode->speech_rate >= least_speech_rate &&
				       party->tally.skipped * 100 <= party->tally.sent * 3,
			       "%s at %d Hz, seed %u: %s, %ld of %ld lost", chain, rate, seed,
			       mode->name, party->tally.skipped, party->tally.sent);
		}
		rig_destroy(rig);
	}
}

static void sidetone_just_below_the_far_end_is_borne(void **state)
{
	(void)state;
	expect_a_call("sidetone:-1.5", NARROW_RATE, 3200);
}

static void sidetone_6_db_above_the_far_end_is_borne(void **state)
{
	(void)state;
	expect_a_call("gain:-6,sidetone:0:20", NARROW_RATE, 3200);
	expect_a_call("gain:-6,sidetone:-6:2,sidetone:-3:17.3", LINE_MAX_RATE, 6000);
}

static void mains_hum_above_the_signal_is_borne(void **state)
{
	(void)state;
	expect_a_call("gain:-6,hum:-12.6:60", NARROW_RATE, 3200);
	expect_a_call("gain:-6,hum:-12.6:50", LINE_MAX_RATE, 6000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(sidetone_just_below_the_far_end_is_borne),
		cmocka_unit_test(sidetone_6_db_above_the_far_end_is_borne),
		cmocka_unit_test(mains_hum_above_the_signal_is_borne),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
