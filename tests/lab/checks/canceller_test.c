// SPDX-License-Identifier: GPL-2.0-or-later
/* Calls through the echo cancellers of browsers and of Linphone. */
#include "call/start/chime.h"
#include "lab/checks/check.h"
#include "lab/rig.h"

#define CLEAN "opus:32"
#define BROWSER "aec3ns,opus:32"
#define ROUNDS QUICK_OR_FULL(1, 4)
#define PATIENCE 10.0

static struct rig *create(const char *first, const char *second, double delay_ms, uint32_t seed)
{
	return rig_create(&(struct rig_settings){
		{ first, second }, delay_ms, CALL_MODE_AUTO, .seed = seed, .rate = LINE_MID_RATE });
}

static bool carries_speech(struct rig *rig)
{
	const long before[2] = { rig->party[0].tally.arrived, rig->party[1].tally.arrived };

	rig_run(rig, 2);
	return rig_is_secure(rig) && rig->party[0].tally.arrived >= before[0] + 8 &&
	       rig->party[1].tally.arrived >= before[1] + 8;
}

/* Runs until the call is secure. Returns for how many blocks either party chimed. */
static int await_secure(struct rig *rig)
{
	const double limit = rig_time(rig) + PATIENCE;
	int chimed = 0;

	while (!rig_is_secure(rig)) {
		expect(rig_time(rig) < limit, "no call on %s and %s, seed %u",
		       rig->settings.chain[0], rig->settings.chain[1], rig->settings.seed);
		rig_step(rig);
		for (int side = 0; side < 2; side++)
			chimed += chime_classify(rig->party[side].line_out, LINE_MID_RATE) ==
				  SOUND_TONE;
	}
	return chimed;
}

static void a_call_starts_whichever_end_is_later_or_has_the_canceller(void **state)
{
	static const struct {
		const char *first, *second;
		double lag;
		bool chimes;
	} cases[] = {
		{ BROWSER, BROWSER, 0, true },
		{ BROWSER, BROWSER, 3, true },
		{ CLEAN, BROWSER, 1, true },
		{ BROWSER, CLEAN, 1, false },
		{ "speexaec,opus:32", "speexaec,opus:32", 0.3, false },
	};
	int late = 0;

	(void)state;
	for (uint32_t seed = 0; seed < ROUNDS * ARRAY_SIZE(cases); seed++) {
		const size_t i = seed % ARRAY_SIZE(cases);
		struct rig *rig = create(cases[i].first, cases[i].second, 100, seed);

		rig_start(rig, cases[i].lag);
		expect(await_secure(rig) || !cases[i].chimes, "no chime with seed %u", seed);
		rig_run(rig, 2);
		/* A canceller that the chime has failed to open needs a reminder. */
		if (!carries_speech(rig)) {
			late++;
			expect(carries_speech(rig), "no speech with seed %u", seed);
		}
		rig_destroy(rig);
	}
	assert_in_range(late, 0, ROUNDS * ARRAY_SIZE(cases) / 20);
}

/* Left alone, the two cancellers would mute their ends for 6 s each. */
static void most_calls_are_secure_within_6_s_and_leave_mode_700_after_8_more(void **state)
{
	const int calls = QUICK_OR_FULL(4, 20);
	int quick = 0, clean = 0;

	(void)state;
	for (int seed = 1; seed <= calls; seed++) {
		struct rig *rig = create(BROWSER, BROWSER, 60 + 45 * (seed % 3), seed);
		const struct party *a = &rig->party[0], *b = &rig->party[1];

		rig_start(rig, 0.15 * (seed % 4));
		quick += rig_await_secure(rig, PATIENCE) <= 6;
		rig_run(rig, 8);
		clean += MIN(mode_get(a->status.tx_mode)->speech_rate,
			     mode_get(b->status.tx_mode)->speech_rate) >= 3200 &&
			 MAX(a->tally.skipped, b->tally.skipped) <= 8;
		rig_destroy(rig);
	}
	print_message("# of %d calls, %d were quick and %d clean\n", calls, quick, clean);
	assert_true(4 * quick >= 3 * calls && 4 * clean >= 3 * calls);
}

/* If both ends sent in one band, a canceller that knows nothing would mute its end for 6 s. */
static void a_split_band_passes_cancellers_that_have_forgotten_the_chime(void **state)
{
	const int frames = 20;
	long missing = 0;

	(void)state;
	for (uint32_t seed = 1; seed <= 2 * ROUNDS; seed++) {
		struct rig *rig = create(BROWSER, BROWSER, 100, seed);
		long before[2];

		rig_start(rig, 0.02 * (seed % 4));
		await_secure(rig);
		for (int side = 0; side < 2; side++)
			rig_set_line(rig, side, BROWSER);
		rig_run(rig, 0.7);
		for (int side = 0; side < 2; side++)
			before[side] = rig->party[side].tally.arrived;
		rig_run(rig, frames * 0.16);
		for (int side = 0; side < 2; side++) {
			const long arrived = rig->party[side].tally.arrived - before[side];

			assert_in_range(arrived, frames - 3, frames + 1);
			missing += frames - arrived;
		}
		rig_destroy(rig);
	}
	expect(missing <= 3 * ROUNDS, "%ld frames are missing", missing);
}

/*
 * Their turns need the whole band, which a suppressor must not have learnt to muffle. These codecs
 * spoil many frames of a turn, so one call in three takes longer, and a few calls show nothing.
 */
static void most_calls_over_poor_codecs_are_secure_within_7_s(void **state)
{
	const int calls = QUICK_OR_FULL(21, 61);
	int quick = 0, made = 0;

	(void)state;
	while (made < calls && 2 * quick <= calls) {
		const char *chain = ++made % 2 ? "aec3ns,opus:12" : "aec3ns,amr:12.2";
		struct rig *rig = create(chain, NULL, 100, made);
		double took;

		rig_start(rig, 0.02 * (made % 5));
		took = rig_await_secure(rig, 15);
		expect(took <= 15, "no call on %s, seed %d", chain, made);
		quick += took <= 7;
		rig_destroy(rig);
	}
	print_message("# %d of %d calls\n", quick, made);
	assert_true(2 * quick > calls);
}

/*
 * A browser's filters turn the phase around 8 kHz, and its suppressor spoils the modes below that.
 * Now and then a canceller takes the chime for a room, and passes no wide mode.
 */
static void browsers_mostly_reach_the_whole_band_and_lose_at_most_4_percent(void **state)
{
	int poor = 0;

	(void)state;
	for (uint32_t seed = 1; seed <= ROUNDS; seed++) {
		struct rig *rig = rig_create(&(struct rig_settings){ { BROWSER, "aec3ns,opus:56" },
								     100,
								     CALL_MODE_AUTO,
								     .seed = seed,
								     .rate = LINE_MAX_RATE });

		rig_start(rig, 0);
		rig_run(rig, 20);
		for (int side = 0; side < 2; side++) {
			const struct party *party = &rig->party[side];
			const struct mode *mode = mode_get(party->status.tx_mode);

			poor += mode->speech_rate < (side ? 9600 : 7200) ||
				tally_lost_percent(&party->tally) > 4;
		}
		rig_destroy(rig);
	}
	assert_in_range(poor, 0, ROUNDS / 4);
}

/* A new canceller knows nothing, as one does after a change of device. */
static void a_canceller_that_starts_afresh_does_not_cost_the_call(void **state)
{
	(void)state;
	for (uint32_t seed = 1; seed <= 2 * ROUNDS; seed++) {
		struct rig *rig = create(CLEAN, CLEAN, 100, seed);

		rig_start(rig, 0);
		await_secure(rig);
		rig_run(rig, 3);
		for (uint32_t side = 0; side <= seed % 2; side++)
			rig_set_line(rig, (int)side, BROWSER);
		rig->party[0].events = rig->party[1].events = 0;
		/* Two that mute their ends by turns need their 6 s of sound one after the other. */
		rig_run(rig, seed % 2 ? 12 : 9);
		assert_true(rig->party[0].tally.skipped > 0);
		assert_true(carries_speech(rig));
		assert_false((rig->party[0].events | rig->party[1].events) & CALL_EVENT_DIGITS);
		rig_destroy(rig);
	}
}

/* In a mode that cannot split the band, it would mute its end for 6 s. */
static void a_canceller_that_forgets_its_delay_is_reminded(void **state)
{
	(void)state;
	for (uint32_t seed = 1; seed <= ROUNDS; seed++) {
		struct rig *rig = rig_create(&(struct rig_settings){
			{ BROWSER }, 100, MODE_1200, .seed = seed, .rate = LINE_MID_RATE });

		rig_start(rig, 0);
		await_secure(rig);
		rig_set_line(rig, (int)seed % 2, BROWSER);
		rig_run(rig, 3.5);
		expect(carries_speech(rig), "no speech with seed %u", seed);
		rig_destroy(rig);
	}
}

/* An end chimes while it waits, but neither may hold its mode down for a canceller. */
static void a_long_delay_is_not_taken_for_a_canceller(void **state)
{
	struct rig *rig = create(CLEAN, CLEAN, 450, 1);

	(void)state;
	rig_start(rig, 0.2);
	assert_true(await_secure(rig) > 0);
	rig_run(rig, 1.5);
	for (int side = 0; side < 2; side++)
		assert_int_equal(rig->party[side].status.tx_mode, MODE_3200);
	rig_destroy(rig);
}

static void a_clean_line_gets_no_chime(void **state)
{
	(void)state;
	for (uint32_t seed = 1; seed <= 3 * ROUNDS; seed++) {
		struct rig *rig = create(CLEAN, CLEAN, 100, seed);

		rig_start(rig, 0.3 * (seed % 3));
		assert_int_equal(await_secure(rig), 0);
		rig_destroy(rig);
	}
}

/* A voiced signal has single blocks that look like the chime. */
static bool either_chimes_within(struct rig *rig, double seconds)
{
	int run[2] = { 0 };

	for (const double end = rig_time(rig) + seconds; rig_time(rig) < end;) {
		rig_step(rig);
		for (int side = 0; side < 2; side++) {
			const int16_t *line = rig->party[side].line_out;

			run[side] = chime_classify(line, LINE_MID_RATE) == SOUND_TONE ?
					    run[side] + 1 :
					    0;
			if (run[side] * CALL_BLOCK_MS >= 150)
				return true;
		}
	}
	return false;
}

/* It too cuts a signal off and keeps frames from being heard, but turns do not get through it. */
static void a_neural_suppressor_seldom_gets_a_chime(void **state)
{
	const int calls = QUICK_OR_FULL(10, 30);
	int chimed = 0;

	(void)state;
	for (int seed = 1; seed <= calls; seed++) {
		struct rig *rig = create("rnnoise2,opus:32", NULL, 100, seed);

		rig_start(rig, 3.0 * seed / calls);
		chimed += either_chimes_within(rig, 5);
		rig_destroy(rig);
	}
	print_message("# %d of %d calls\n", chimed, calls);
	assert_in_range(chimed, 0, calls / 10);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_call_starts_whichever_end_is_later_or_has_the_canceller),
		cmocka_unit_test(most_calls_are_secure_within_6_s_and_leave_mode_700_after_8_more),
		cmocka_unit_test(a_split_band_passes_cancellers_that_have_forgotten_the_chime),
		cmocka_unit_test(most_calls_over_poor_codecs_are_secure_within_7_s),
		cmocka_unit_test(browsers_mostly_reach_the_whole_band_and_lose_at_most_4_percent),
		cmocka_unit_test(a_canceller_that_starts_afresh_does_not_cost_the_call),
		cmocka_unit_test(a_canceller_that_forgets_its_delay_is_reminded),
		cmocka_unit_test(a_long_delay_is_not_taken_for_a_canceller),
		cmocka_unit_test(a_clean_line_gets_no_chime),
		cmocka_unit_test(a_neural_suppressor_seldom_gets_a_chime),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
