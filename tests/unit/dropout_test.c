// SPDX-License-Identifier: GPL-2.0-or-later
/* The shapes of dropouts in the line's level. */
#include <math.h>

#include "call/line/dropout.h"
#include "unit/unit.h"

#define SIGNAL_DB 65

/* Whether the line seems to fade, 60 ms after it began to sink at that pace to that floor. */
static bool seems_gradual(int db_per_block, int floor_db)
{
	struct dropout dropout = { 0 };
	int db = SIGNAL_DB;

	for (int block = 0; block < 20; block++)
		dropout_listen(&dropout, llround(pow(10, db / 10.0)));
	for (int quiet = 0; quiet < 6; quiet += db < 40) {
		db = MAX(db - db_per_block, floor_db);
		dropout_listen(&dropout, llround(pow(10, db / 10.0)));
	}
	return dropout_is_gradual(&dropout);
}

static void a_cut_is_told_from_a_fade_on_a_line_with_idle_noise_too(void **state)
{
	(void)state;
	assert_false(seems_gradual(15, 0));
	assert_false(seems_gradual(15, 18));
	assert_true(seems_gradual(2, 0));
	assert_true(seems_gradual(6, 33));
}

/* The levels are in dB below the signal's, a block each. */
static bool seems_slow(const int *levels, size_t count)
{
	struct dropout dropout = { 0 };

	for (int block = 0; block < 20; block++)
		dropout_listen(&dropout, llround(pow(10, SIGNAL_DB / 10.0)));
	for (size_t i = 0; i < count; i++)
		dropout_listen(&dropout, llround(pow(10, (SIGNAL_DB - levels[i]) / 10.0)));
	return dropout_is_slow(&dropout);
}

/* Both were seen on the lab's lines. */
static void a_cancellers_drop_to_a_ledge_is_no_slow_fade(void **state)
{
	static const int canceller[] = { 1, 2, 9, 21, 25, 25, 24, 24, 23, 36, 46 };
	static const int rnnoise[] = { 8, 11, 12, 17, 18, 22, 25, 27, 31, 35, 37 };

	(void)state;
	assert_false(seems_slow(canceller, ARRAY_SIZE(canceller)));
	assert_true(seems_slow(rnnoise, ARRAY_SIZE(rnnoise)));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_cut_is_told_from_a_fade_on_a_line_with_idle_noise_too),
		cmocka_unit_test(a_cancellers_drop_to_a_ledge_is_no_slow_fade),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
