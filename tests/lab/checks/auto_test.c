// SPDX-License-Identifier: GPL-2.0-or-later
/* The choice of mode in a call, through real codecs with 100 ms of delay each way. */
#include "lab/checks/check.h"
#include "lab/rig.h"

#define ROUNDS QUICK_OR_FULL(1, 4)
#define MANY_CALLS QUICK_OR_FULL(4, 20)
#define STAY_SECONDS QUICK_OR_FULL(30, 90)
#define CLIMB_SECONDS 4
#define SETTLE_SECONDS 15
#define FOLLOWS_IN 30
#define SPEECH_BACK_SECONDS 1
#define SPEECH_BACK_BOTH_WAYS 2.5
#define MAX_LOSS_PERCENT 2

static struct rig *call_at(int rate, const char *there, const char *back, uint32_t seed)
{
	print_message("# dov-lab call auto %s %s --rate %d --delay 100 --seed %u\n", there, back,
		      rate, seed);
	return rig_create(&(struct rig_settings){
		{ there, back }, 100, CALL_MODE_AUTO, .seed = seed, .rate = rate });
}

static struct rig *secure(struct rig *rig)
{
	rig_start(rig, 0);
	assert_true(rig_await_secure(rig, 15) <= 15);
	return rig;
}

static struct rig *secure_call(const char *there, const char *back, uint32_t seed)
{
	return secure(call_at(NARROW_RATE, there, back, seed));
}

static int speech_rate(const struct party *party)
{
	return mode_get(party->status.tx_mode)->speech_rate;
}

static void await_speech_rate(struct rig *rig, int side, int least, double seconds)
{
	for (const double end = rig_time(rig) + seconds; speech_rate(&rig->party[side]) < least;) {
		expect(rig_time(rig) < end, "still in %s",
		       mode_get(rig->party[side].status.tx_mode)->name);
		rig_step(rig);
	}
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

static enum mode_id latest_sent(const struct party *party)
{
	return party->frames[(party->tally.sent + RIG_FRAME_MEMORY - 1) % RIG_FRAME_MEMORY].mode;
}

/* For a good while, neither direction loses much. */
static void expect_steady(struct rig *rig)
{
	const struct tally before[2] = { rig->party[0].tally, rig->party[1].tally };

	rig_run(rig, STAY_SECONDS);
	for (int side = 0; side < 2; side++) {
		const double lost = percent_lost(&rig->party[side], before[side]);

		expect(lost <= MAX_LOSS_PERCENT, "%.2f %% lost", lost);
	}
}

static void expect_to_settle(const char *chain, enum mode_id least, enum mode_id most)
{
	for (uint32_t seed = 1; seed <= ROUNDS; seed++) {
		struct rig *rig = secure_call(chain, chain, seed);

		rig_run(rig, SETTLE_SECONDS);
		for (int side = 0; side < 2; side++)
			assert_in_range(rig->party[side].status.tx_mode, least, most);
		expect_steady(rig);
		rig_destroy(rig);
	}
}

static void at_8_khz_it_settles_on_3200_for_opus(void **state)
{
	(void)state;
	expect_to_settle("opus:24", MODE_3200, MODE_3200);
}

static void it_settles_on_2400_or_more_for_fast_amr(void **state)
{
	(void)state;
	expect_to_settle("amrdtx:12.2", MODE_2400, MODE_3200);
	expect_to_settle("amrdtx:10.2", MODE_2400, MODE_2400);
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

static void on_opus_24_the_final_mode_comes_within_2_s_and_costs_a_frame_at_most(void **state)
{
	(void)state;
	for (uint32_t seed = 1; seed <= ROUNDS; seed++) {
		struct rig *rig = secure(call_at(LINE_MAX_RATE, "opus:24", "opus:24", seed));

		rig_run(rig, 2);
		for (int side = 0; side < 2; side++) {
			assert_int_equal(rig->party[side].status.tx_mode, MODE_7200);
			assert_int_equal(rig->party[!side].status.rx_mode, MODE_7200);
			/* Where Opus changes its coder, in one direction of ten. */
			assert_in_range(rig->party[side].tally.skipped, 0, 1);
		}
		rig_destroy(rig);
	}
}

/* Of calls with the first seeds, most directions have that rate once they have settled. */
static void expect_most_to_reach(const char *chain, int least)
{
	int reached = 0;

	for (uint32_t seed = 1; seed <= MANY_CALLS; seed++) {
		struct rig *rig = secure(call_at(LINE_MAX_RATE, chain, chain, seed));

		rig->party[0].speech = rig->party[1].speech = NULL;
		rig_run(rig, SETTLE_SECONDS);
		for (int side = 0; side < 2; side++)
			reached += speech_rate(&rig->party[side]) >= least;
		rig_destroy(rig);
	}
	print_message("# %d directions of %d\n", reached, 2 * MANY_CALLS);
	/* Four calls are too few to show a majority. */
	assert_true(reached > QUICK_OR_FULL(1, MANY_CALLS));
}

/* Opus codes the signal as speech or as music, and only the latter shows what the line bears. */
static void on_opus_32_it_mostly_reaches_12000(void **state)
{
	(void)state;
	expect_most_to_reach("opus:32", 12000);
}

/* Opus then starts in its coder for speech, and spreads its bits over the whole band. */
static void it_mostly_reaches_9600_though_the_signal_sets_in_with_a_click(void **state)
{
	(void)state;
	expect_most_to_reach("gap:0:1.3,opus:32", 9600);
}

/* The swell of 12000 passes a trial there, and would then lose a frame in thirteen. */
static void behind_a_classic_suppressor_it_mostly_reaches_9600_with_no_swell(void **state)
{
	int reached = 0;

	(void)state;
	for (uint32_t seed = 1; seed <= ROUNDS; seed++) {
		struct rig *rig =
			secure(call_at(LINE_MAX_RATE, "speexns,mumble", "speexns,mumble", seed));

		rig_run(rig, SETTLE_SECONDS);
		for (int side = 0; side < 2; side++) {
			assert_true(speech_rate(&rig->party[side]) >= 7200);
			reached += speech_rate(&rig->party[side]) >= 9600;
			assert_int_not_equal(rig->party[side].status.tx_mode, MODE_12000);
		}
		rig_destroy(rig);
	}
	assert_true(reached > ROUNDS);
}

static void with_signal_s_settings_it_mostly_reaches_9600(void **state)
{
	(void)state;
	expect_most_to_reach("signal", 9600);
}

static void g722_reaches_16000_and_amr_wb_mostly_2400(void **state)
{
	(void)state;
	for (uint32_t seed = 1; seed <= 2 * ROUNDS; seed++) {
		struct rig *rig = secure(call_at(LINE_MAX_RATE, "g722", "g722", seed));

		rig_run(rig, CLIMB_SECONDS);
		for (int side = 0; side < 2; side++)
			assert_int_equal(rig->party[side].status.tx_mode, MODE_16000);
		rig_destroy(rig);
	}
	expect_most_to_reach("amrwb:12.65", 2400);
}

/* With more, the slower of the two would sound better. */
static void rates_between_two_modes_lose_at_most_5_percent(void **state)
{
	static const char *const chains[] = { "opus:28", "opus:18", "opus:22", "opus:26",
					      "opus:30", "opus:36", "opus:44" };

	(void)state;
	for (size_t i = 0; i < QUICK_OR_FULL(1, ARRAY_SIZE(chains)); i++) {
		struct rig *rig = secure(call_at(LINE_MAX_RATE, chains[i], chains[i], 3));

		rig->party[0].speech = rig->party[1].speech = NULL;
		rig_run(rig, QUICK_OR_FULL(15, 60));
		for (int side = 0; side < 2; side++) {
			const double lost = percent_lost(&rig->party[side], (struct tally){ 0 });

			expect(lost <= 5, "%.2f %% lost", lost);
		}
		rig_destroy(rig);
	}
}

static void speech_silence_and_mute_give_the_same_modes(void **state)
{
	struct rig *rigs[2];

	(void)state;
	for (int i = 0; i < 2; i++)
		rigs[i] = call_at(LINE_MAX_RATE, "gain:-3", "g711", 1);
	rigs[1]->party[0].speech = NULL;
	call_mute(rigs[1]->party[1].call, true);
	for (int i = 0; i < 2; i++)
		rig_start(rigs[i], 0);
	while (rig_time(rigs[0]) < QUICK_OR_FULL(8, 40)) {
		for (int i = 0; i < 2; i++)
			rig_step(rigs[i]);
		/* Any other ciphertext is distorted otherwise by G.711, which moves late probes. */
		for (int side = 0; side < (rig_time(rigs[0]) < 8 ? 2 : 1); side++)
			assert_int_equal(latest_sent(&rigs[0]->party[side]),
					 latest_sent(&rigs[1]->party[side]));
	}
	assert_int_equal(rigs[0]->party[0].status.tx_mode, MODE_16000);
	assert_int_equal(rigs[0]->party[1].status.tx_mode, MODE_12000_NARROW);
	for (int i = 0; i < 2; i++)
		rig_destroy(rigs[i]);
}

static void trials_cost_under_a_percent_where_no_wide_mode_works(void **state)
{
	static const char *const chains[] = { "opus:16", "apm,opus:16", "speex:15", "amrdtx:12.2",
					      "amrwb:12.65" };

	(void)state;
	for (size_t i = 0; i < QUICK_OR_FULL(1, ARRAY_SIZE(chains)); i++) {
		struct rig *rig = secure(call_at(LINE_MAX_RATE, chains[i], chains[i], 1));
		double lost = 0;

		rig->party[0].speech = rig->party[1].speech = NULL;
		while (rig_time(rig) < QUICK_OR_FULL(90, 180)) {
			rig_step(rig);
			assert_true(speech_rate(&rig->party[0]) <= 3200);
		}
		for (int side = 0; side < 2; side++)
			lost += percent_lost(&rig->party[side], (struct tally){ 0 }) / 2;
		expect(lost <= 1, "%.2f %% of the call's frames lost", lost);
		rig_destroy(rig);
	}
}

/* Party 0's line worsens, and with @both the way back too. Later both are as they were. */
static void expect_to_follow(const char *worse, int most, bool both, uint32_t seed)
{
	struct rig *rig = secure(call_at(LINE_MAX_RATE, "opus:24", "opus:24", seed));
	struct party *party = &rig->party[0];
	long arrived;

	print_message("# then %s%s\n", worse, both ? " both ways" : "");
	/* A mode that has proved itself is given up more slowly. */
	rig_run(rig, (seed % 4 == 2 ? SETTLE_SECONDS : CLIMB_SECONDS) + 0.1 * seed);
	for (int side = 0; side <= both; side++)
		rig_set_line(rig, side, worse);
	arrived = party->tally.arrived;
	rig_run(rig, both ? SPEECH_BACK_BOTH_WAYS : SPEECH_BACK_SECONDS);
	assert_true(party->tally.arrived > arrived);
	/* It may try each faster mode once more, at a second and a half each. */
	rig_run(rig, QUICK_OR_FULL(12, 20));
	assert_true(rig_is_secure(rig));
	assert_in_range(speech_rate(party), 700, most);
	assert_int_equal(speech_rate(&rig->party[1]) > most, !both);

	for (int side = 0; side <= both; side++)
		rig_set_line(rig, side, "opus:24");
	await_speech_rate(rig, 0, 6000, FOLLOWS_IN);
	rig_destroy(rig);
}

static void speech_is_soon_back_after_a_narrowing_and_opus_later(void **state)
{
	(void)state;
	for (uint32_t seed = 1; seed <= ROUNDS; seed++) {
		expect_to_follow("amrdtx:12.2", 3200, seed % 2, seed);
		expect_to_follow("amrdtx:5.9", 700, !(seed % 2), seed);
	}
}

static void it_turns_to_a_voice_behind_a_suppressor_and_back(void **state)
{
	struct rig *rig = secure(call_at(LINE_MAX_RATE, "rnnoise2@5-13,opus:32", "opus:32", 1));
	long arrived;

	(void)state;
	rig_run(rig, 10 - rig_time(rig));
	arrived = rig->party[0].tally.arrived;
	rig_run(rig, 2.5);
	assert_int_equal(mode_get(rig->party[0].status.tx_mode)->family, FAMILY_VOICED);
	assert_in_range(rig->party[0].tally.arrived - arrived, 13, 16);
	assert_true(speech_rate(&rig->party[1]) >= 6000);
	await_speech_rate(rig, 0, 6000, 30);
	rig_destroy(rig);
}

static void it_climbs_once_a_classic_suppressor_is_switched_off(void **state)
{
	(void)state;
	for (uint32_t seed = 1; seed <= ROUNDS; seed++) {
		const char *const chain = "apm@0-15,opus:20";
		struct rig *rig = secure(call_at(LINE_MAX_RATE, chain, chain, seed));

		rig_run(rig, 15 - rig_time(rig));
		for (int side = 0; side < 2; side++)
			assert_int_equal(rig->party[side].status.tx_mode, MODE_3200);
		for (int side = 0; side < 2; side++)
			await_speech_rate(rig, side, 6000, 15 + FOLLOWS_IN - rig_time(rig));
		rig_destroy(rig);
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
		cmocka_unit_test(at_8_khz_it_settles_on_3200_for_opus),
		cmocka_unit_test(it_settles_on_2400_or_more_for_fast_amr),
		cmocka_unit_test(it_settles_on_1200_for_gsm),
		cmocka_unit_test(it_settles_on_700_for_slow_amr),
		cmocka_unit_test(each_direction_has_its_own_mode),
		cmocka_unit_test(
			on_opus_24_the_final_mode_comes_within_2_s_and_costs_a_frame_at_most),
		cmocka_unit_test(on_opus_32_it_mostly_reaches_12000),
		cmocka_unit_test(it_mostly_reaches_9600_though_the_signal_sets_in_with_a_click),
		cmocka_unit_test(behind_a_classic_suppressor_it_mostly_reaches_9600_with_no_swell),
		cmocka_unit_test(with_signal_s_settings_it_mostly_reaches_9600),
		cmocka_unit_test(g722_reaches_16000_and_amr_wb_mostly_2400),
		cmocka_unit_test(rates_between_two_modes_lose_at_most_5_percent),
		cmocka_unit_test(speech_silence_and_mute_give_the_same_modes),
		cmocka_unit_test(trials_cost_under_a_percent_where_no_wide_mode_works),
		cmocka_unit_test(speech_is_soon_back_after_a_narrowing_and_opus_later),
		cmocka_unit_test(it_turns_to_a_voice_behind_a_suppressor_and_back),
		cmocka_unit_test(it_climbs_once_a_classic_suppressor_is_switched_off),
		cmocka_unit_test(webrtc_processing_both_ways_loses_at_most_2_percent),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
