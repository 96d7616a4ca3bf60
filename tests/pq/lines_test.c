// SPDX-License-Identifier: GPL-2.0-or-later
/* How soon a first call is post-quantum. `lines_test N` holds N calls on each line. */
#include <math.h>
#include <stdlib.h>

#include "lab/checks/check.h"
#include "lab/rig.h"
#include "lab/support.h"

#define DELAY_MS 100
#define TURN_SECONDS 4

static const struct row {
	const char *name, *chain;
	int rate;
	bool by_turns; /* or else both talk all the time */
	double within; /* seconds from secure */
} rows[] = {
	{ "opus_24_at_8_khz_takes_10_s", "opus:24", NARROW_RATE, false, 10 },
	{ "opus_24_takes_10_s", "opus:24", LINE_MAX_RATE, false, 10 },
	{ "opus_32_takes_10_s", "opus:32", LINE_MAX_RATE, false, 10 },
	{ "opus_64_takes_10_s", "opus:64", LINE_MAX_RATE, false, 10 },
	{ "a_browser_that_loses_packets_takes_20_s", "browser:32:1:8", LINE_MAX_RATE, false, 20 },
	{ "amr_5_9_takes_90_s", "amrdtx:5.9", NARROW_RATE, true, 90 },
};

static int calls = 5;

static double time_call(const struct row *row, uint32_t seed)
{
	struct rig *rig = rig_create(&(struct rig_settings){
		{ row->chain }, DELAY_MS, CALL_MODE_AUTO, true, seed, row->rate, .ml_kem = true });
	const struct sound *speech = rig->party[0].speech;
	double secure, taken = 0;

	rig_start(rig, 0.3);
	rig_await_secure(rig, 30);
	secure = rig_time(rig);
	while (!rig_is_post_quantum(rig) && taken < 2 * row->within) {
		for (int side = 0; side < 2 && row->by_turns; side++)
			rig->party[side].speech =
				(int)(taken / TURN_SECONDS) % 2 == side ? speech : NULL;
		rig_step(rig);
		taken = rig_time(rig) - secure;
	}
	assert_int_equal(rig->party[0].tally.wrong + rig->party[1].tally.wrong, 0);
	rig_destroy(rig);
	return taken;
}

static void check_row(void **state)
{
	const struct row *row = *state;
	double *taken = must(calloc(calls, sizeof(*taken))), slowest;

	for (int i = 0; i < calls; i++)
		taken[i] = time_call(row, i + 1);
	sort_numbers(taken, calls);
	slowest = taken[calls - 1];
	print_message("# %s at %d kHz: median %.1f s, slowest %.1f s\n", row->chain,
		      row->rate / 1000, taken[calls / 2], slowest);
	free(taken);
	assert_true(slowest <= row->within);
}

int main(int argc, char **argv)
{
	struct CMUnitTest tests[ARRAY_SIZE(rows)];

	if (argc > 1)
		calls = (int)CLAMP(strtol(argv[1], NULL, 10), 1, 1000);
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		tests[i] = (struct CMUnitTest){ rows[i].name, check_row,
						.initial_state = (void *)&rows[i] };
	return cmocka_run_group_tests(tests, NULL, NULL);
}
