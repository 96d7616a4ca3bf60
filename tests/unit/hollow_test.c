// SPDX-License-Identifier: GPL-2.0-or-later
/* The shapes of hollows in the line's level. */
#include <math.h>

#include "call/hollow.h"
#include "unit/unit.h"

#define SIGNAL_DB 65

/* Whether the line seems to fade, 60 ms after it began to sink at that pace to that floor. */
static bool seems_gradual(int db_per_block, int floor_db)
{
	struct hollow hollow = { 0 };
	int db = SIGNAL_DB;

	for (int block = 0; block < 20; block++)
		hollow_listen(&hollow, llround(pow(10, db / 10.0)));
	for (int quiet = 0; quiet < 6; quiet += db < 40) {
		db = MAX(db - db_per_block, floor_db);
		hollow_listen(&hollow, llround(pow(10, db / 10.0)));
	}
	return hollow_is_gradual(&hollow);
}

static void a_cut_is_told_from_a_fade_on_a_line_with_idle_noise_too(void **state)
{
	(void)state;
	assert_false(seems_gradual(15, 0));
	assert_false(seems_gradual(15, 18));
	assert_true(seems_gradual(2, 0));
	assert_true(seems_gradual(6, 33));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_cut_is_told_from_a_fade_on_a_line_with_idle_noise_too),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
