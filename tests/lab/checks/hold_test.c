// SPDX-License-Identifier: GPL-2.0-or-later
/* A calling program that is muted, is on hold, or has called an echo, through real codecs. */
#include <string.h>

#include "lab/checks/check.h"
#include "lab/rig.h"

#define SECURE_WITHIN 8
#define SETTLE_SECONDS 12
#define HOLD_SECONDS QUICK_OR_FULL(20, 240)
#define KNOWN_WITHIN 3
#define BACK_WITHIN 1.5

struct hold {
	const char *chain;
	int rate;
	bool music, both_ways;
	bool early; /* in the middle of the exchange of ML-KEM */
};

/* The program puts @sound, or silence, in the place of dov's signal, ahead of its codec. */
static void step_on_hold(struct rig *rig, const struct sound *sound, bool both_ways)
{
	for (int side = 0; side < 2; side++) {
		struct party *party = &rig->party[side];

		party_process(party);
		for (int i = 0; i < party->line_block && (!side || both_ways); i++) {
			const size_t at = (size_t)rig->steps * party->line_block + i;

			party->line_out[i] = sound->count ? sound->samples[at % sound->count] : 0;
		}
	}
	rig_carry(rig);
}

static bool is_silent(const struct party *party)
{
	static const int16_t silence[ARRAY_SIZE(party->speaker)];

	return !memcmp(party->speaker, silence, sizeof(silence));
}

static void stay_on_hold(struct rig *rig, const struct hold *hold)
{
	struct party *const muted = &rig->party[0], *const waiting = &rig->party[1];
	const int mode = waiting->status.tx_mode;
	const struct tally before = waiting->tally;
	const uint64_t lost = waiting->status.frames_lost;
	struct sound music = { 0 };

	if (hold->music)
		music = sound_load_at(SOUND_MUSIC, hold->rate);
	for (int step = 0; step < HOLD_SECONDS * RIG_STEPS_PER_SECOND; step++) {
		step_on_hold(rig, &music, hold->both_ways);
		if (step < KNOWN_WITHIN * RIG_STEPS_PER_SECOND)
			continue;
		expect(waiting->status.far_muted && is_silent(waiting), "%s: not quiet at %.2f s",
		       hold->chain, step * RIG_STEP_SECONDS);
		assert_int_equal(muted->status.state, hold->both_ways ? CALL_LOST : CALL_SECURE);
		assert_int_equal(waiting->status.line.rx_trouble, TROUBLE_NONE);
		assert_int_equal(muted->status.line.tx_trouble, TROUBLE_NONE);
	}
	sound_free(&music);
	assert_int_equal(waiting->status.frames_lost, lost);
	if (hold->both_ways || hold->early)
		return;
	print_message("# %s: the other way, %ld switches, %ld of %ld lost, %s to %s\n", hold->chain,
		      waiting->tally.switches - before.switches,
		      waiting->tally.skipped - before.skipped, waiting->tally.sent - before.sent,
		      mode_get(mode)->name, mode_get(waiting->status.tx_mode)->name);
	assert_true(muted->status.line.near_muted);
	assert_true((waiting->tally.skipped - before.skipped) * 50 <=
		    waiting->tally.sent - before.sent);
	assert_true(mode_get(waiting->status.tx_mode)->speech_rate >= mode_get(mode)->speech_rate);
}

static void expect_to_outlast(struct hold hold)
{
	struct rig *rig = rig_create(&(struct rig_settings){
		{ hold.chain }, 40, CALL_MODE_AUTO, .seed = 1, .rate = hold.rate, .ml_kem = true });
	char digits[CALL_DIGITS + 1];
	double back;

	rig_start(rig, 0);
	assert_true(rig_await_secure(rig, SECURE_WITHIN) <= SECURE_WITHIN);
	rig_run(rig, hold.early ? 1 : SETTLE_SECONDS);
	memcpy(digits, rig->party[0].status.sas, sizeof(digits));
	stay_on_hold(rig, &hold);
	back = rig_await_secure(rig, SECURE_WITHIN);
	print_message("# %s: back after %.2f s\n", hold.chain, back);
	assert_true(back <= BACK_WITHIN);
	/* In a slow mode, the exchange of ML-KEM waits for pauses. */
	if (hold.early)
		rig->party[0].speech = rig->party[1].speech = NULL;
	rig_run(rig, hold.early ? 40 : 3);
	assert_true(rig_is_secure(rig));
	assert_string_equal(rig->party[0].status.sas, digits);
	assert_false(rig->party[0].status.line.near_muted);
	if (hold.early)
		assert_int_equal(rig_is_post_quantum(rig), mlkem_get() != NULL);
	rig_destroy(rig);
}

static void a_mute_keeps_the_keys_and_the_other_direction(void **state)
{
	(void)state;
	expect_to_outlast((struct hold){ "opus:32", .rate = LINE_MAX_RATE });
	expect_to_outlast((struct hold){ "amrdtx:12.2,drift:500", .rate = NARROW_RATE });
}

static void so_does_music_which_is_not_played(void **state)
{
	(void)state;
	expect_to_outlast((struct hold){ "g711", NARROW_RATE, .music = true });
	expect_to_outlast((struct hold){ "opus:32", LINE_MAX_RATE, .music = true });
}

static void a_hold_both_ways_only_pauses_the_exchange_of_ml_kem(void **state)
{
	(void)state;
	expect_to_outlast((struct hold){ "gsm,drift:-500", NARROW_RATE, .music = true,
					 .both_ways = true, .early = true });
}

static void a_cables_sidetone_is_not_taken_for_the_muted_end(void **state)
{
	(void)state;
	expect_to_outlast((struct hold){ "sidetone:-6", .rate = NARROW_RATE });
}

static void expect_an_echo(const char *chain, double delay_ms)
{
	struct rig *rig = rig_create(
		&(struct rig_settings){ { chain }, delay_ms, CALL_MODE_AUTO, .seed = 1 });
	struct party *caller = &rig->party[0];
	int reports = 0;

	call_set_running(caller->call, true);
	caller->hears = rig->party[1].line_in;
	rig_step(rig);
	while (rig_time(rig) < QUICK_OR_FULL(30, 150)) {
		caller->events = 0;
		rig_step(rig);
		reports += caller->events != 0;
		expect(!caller->events || caller->status.fault == CALL_FAULT_ECHO,
		       "%s, %.0f ms: fault %d and trouble %d at %.2f s", chain, delay_ms,
		       caller->status.fault, caller->status.line.rx_trouble, rig_time(rig));
	}
	assert_int_equal(reports, 1);
	assert_false(caller->status.may_advise_clear);
	rig_destroy(rig);
}

static void an_echo_is_named_once_whatever_its_delay_and_codec(void **state)
{
	static const char *const chains[] = { "clean", "gsm", "opus:24" };
	static const double delays_ms[] = { 20, 300, 3000 };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(chains); i++)
		for (size_t j = 0; j < ARRAY_SIZE(delays_ms); j++)
			expect_an_echo(chains[i], delays_ms[j]);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_mute_keeps_the_keys_and_the_other_direction),
		cmocka_unit_test(so_does_music_which_is_not_played),
		cmocka_unit_test(a_hold_both_ways_only_pauses_the_exchange_of_ml_kem),
		cmocka_unit_test(a_cables_sidetone_is_not_taken_for_the_muted_end),
		cmocka_unit_test(an_echo_is_named_once_whatever_its_delay_and_codec),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
