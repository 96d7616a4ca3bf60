// SPDX-License-Identifier: GPL-2.0-or-later
/* The choice of mode in a call, through real codecs with 100 ms of delay each way. */
#include "lab/checks/check.h"
#include "lab/rig.h"

#define ROUNDS QUICK_OR_FULL(1, 4)
#define STAY_SECONDS QUICK_OR_FULL(15, 90)
#define CLIMB_SECONDS 5
#define DROP_SECONDS 2
#define MAX_LOSS_PERCENT 2

static struct rig *secure_call(const char *there, const char *back, uint32_t seed)
{
	struct rig *rig = rig_create(
		&(struct rig_settings){ { there, back }, 100, CALL_MODE_AUTO, .seed = seed });

	print_message("# dov-lab call auto %s %s --seed %u\n", there, back, seed);
	rig_start(rig, 0);
	assert_true(rig_await_secure(rig, 15) <= 15);
	return rig;
}

/* With the frames still missing at the end, less those that may be on their way. */
static double percent_lost(const struct party *party, struct tally since)
{
	long in_flight = MS_TO_TICKS(600) / mode_get(party->status.tx_mode)->frame_ticks;
	long overdue = MAX(party->tally.sent - 1 - party->last_arrived - in_flight, 0);

	assert_int_equal(party->tally.wrong, 0);
	return 100.0 * (double)(party->tally.skipped - since.skipped + overdue) /
	       (double)(party->tally.sent - since.sent);
}

/* For a good while, neither direction changes its mode or loses much. */
static void expect_steady(struct rig *rig)
{
	struct tally before[2] = { rig->party[0].tally, rig->party[1].tally };

	rig_run(rig, STAY_SECONDS);
	for (int side = 0; side < 2; side++) {
		assert_int_equal(rig->party[side].tally.switches, before[side].switches);
		assert_true(percent_lost(&rig->party[side], before[side]) <= MAX_LOSS_PERCENT);
	}
}

static void expect_to_settle(const char *chain, enum mode_id least, enum mode_id most)
{
	for (uint32_t seed = 1; seed <= ROUNDS; seed++) {
		struct rig *rig = secure_call(chain, chain, seed);

		rig_run(rig, CLIMB_SECONDS);
		for (int side = 0; side < 2; side++)
			assert_in_range(rig->party[side].status.tx_mode, least, most);
		expect_steady(rig);
		rig_destroy(rig);
	}
}

static void it_settles_on_3200_for_opus(void **state)
{
	(void)state;
	expect_to_settle("opus:24", MODE_3200, MODE_3200);
}

static void it_settles_on_2400_or_more_for_fast_amr(void **state)
{
	(void)state;
	expect_to_settle("amrdtx:12.2", MODE_2400, MODE_3200);
}

static void it_settles_on_1200_for_gsm(void **state)
{
	(void)state;
	expect_to_settle("gsm", MODE_1200, MODE_1200);
}

static void it_settles_on_700_for_slow_amr(void **state)
{
	(void)state;
	expect_to_settle("amrdtx:5.9", MODE_700, MODE_700);
}

static void each_direction_has_its_own_mode(void **state)
{
	struct rig *rig = secure_call("opus:24", "amrdtx:5.9", 1);

	(void)state;
	rig_run(rig, CLIMB_SECONDS);
	assert_int_equal(rig->party[0].status.tx_mode, MODE_3200);
	assert_int_equal(rig->party[1].status.tx_mode, MODE_700);
	rig_destroy(rig);
}

static void no_frame_is_lost_to_a_switch(void **state)
{
	(void)state;
	for (uint32_t seed = 1; seed <= ROUNDS; seed++) {
		struct rig *rig = secure_call("opus:24", "mumble", seed);

		rig_run(rig, CLIMB_SECONDS + 1);
		for (int side = 0; side < 2; side++) {
			assert_true(rig->party[side].tally.switches > 0);
			assert_int_equal(rig->party[side].tally.skipped, 0);
			assert_int_equal(rig->party[!side].status.rx_mode, MODE_3200);
		}
		rig_destroy(rig);
	}
}

/* Party 0's line worsens, and with @both the way back too. Later both are as they were. */
static void expect_to_follow(const char *worse, enum mode_id most, bool both, uint32_t seed)
{
	struct rig *rig = secure_call("opus:24", "opus:24", seed);
	struct party *party = &rig->party[0];
	long arrived;

	print_message("# then %s%s\n", worse, both ? " both ways" : "");
	rig_run(rig, CLIMB_SECONDS + 0.1 * seed);
	for (int side = 0; side <= both; side++)
		rig_set_line(rig, side, worse);
	rig_run(rig, DROP_SECONDS);
	assert_in_range(party->status.tx_mode, MODE_700, most);
	arrived = party->tally.arrived;
	rig_run(rig, 1);
	assert_true(party->tally.arrived > arrived);
	rig_run(rig, QUICK_OR_FULL(2, 20));
	assert_true(rig_is_secure(rig));
	assert_int_equal(rig->party[1].status.tx_mode > (int)most, !both);

	for (int side = 0; side <= both; side++)
		rig_set_line(rig, side, "opus:24");
	for (int waited = 0; party->status.tx_mode != MODE_3200; waited++) {
		assert_in_range(waited, 0, 60);
		rig_run(rig, 1);
	}
	rig_destroy(rig);
}

static void it_steps_down_within_2_s_and_later_up_again(void **state)
{
	(void)state;
	for (uint32_t seed = 1; seed <= ROUNDS; seed++) {
		expect_to_follow("gsm", MODE_1200, seed % 2, seed);
		expect_to_follow("amrdtx:5.9", MODE_700, !(seed % 2), seed);
	}
}

static void webrtc_processing_both_ways_loses_at_most_2_percent(void **state)
{
	(void)state;
	for (uint32_t seed = 1; seed <= ROUNDS; seed++) {
		struct rig *rig = secure_call("aec,opus:32", "aec,opus:32", seed);

		rig_run(rig, QUICK_OR_FULL(40, 120));
		assert_true(rig_is_secure(rig));
		for (int side = 0; side < 2; side++) {
			double lost = percent_lost(&rig->party[side], (struct tally){ 0 });

			print_message("# %.2f %% lost, ending in %s\n", lost,
				      mode_get(rig->party[side].status.tx_mode)->name);
			assert_true(lost <= MAX_LOSS_PERCENT);
		}
		rig_destroy(rig);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_settles_on_3200_for_opus),
		cmocka_unit_test(it_settles_on_2400_or_more_for_fast_amr),
		cmocka_unit_test(it_settles_on_1200_for_gsm),
		cmocka_unit_test(it_settles_on_700_for_slow_amr),
		cmocka_unit_test(each_direction_has_its_own_mode),
		cmocka_unit_test(no_frame_is_lost_to_a_switch),
		cmocka_unit_test(it_steps_down_within_2_s_and_later_up_again),
		cmocka_unit_test(webrtc_processing_both_ways_loses_at_most_2_percent),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
