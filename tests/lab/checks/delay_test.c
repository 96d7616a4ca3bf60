// SPDX-License-Identifier: GPL-2.0-or-later
/* The delay of speech, counted in samples. */
#include <math.h>

#include "lab/checks/check.h"
#include "lab/delay.h"

/* Left alone, even the shorter run would gather 32 ms. */
#define DRIFT_SECONDS QUICK_OR_FULL(150, 3600)

static void expect_delay(enum mode_id mode, int rate, int timings)
{
	for (int i = 0; i < timings; i++) {
		struct delay_trial trial = { mode, true, .line_ms = 8.5 + 10.0 * i / timings,
					     .rate = rate };
		double delay = delay_in_call(&trial).first;

		print_message("# %s at %d Hz: %.0f ms\n", mode_get(mode)->name, rate, delay);
		assert_in_range(lround(delay), TICKS_TO_MS(2 * mode_get(mode)->frame_ticks),
				delay_target(mode));
	}
}

static void each_basic_mode_keeps_to_its_delay(void **state)
{
	(void)state;
	for (enum mode_id mode = MODE_700; mode <= MODE_3200; mode++)
		expect_delay(mode, NARROW_RATE, QUICK_OR_FULL(1, 10));
}

static void each_family_keeps_to_its_delay_at_48_khz(void **state)
{
	(void)state;
	expect_delay(MODE_3200, LINE_MAX_RATE, QUICK_OR_FULL(1, 3));
	expect_delay(MODE_700_VOICED, LINE_MAX_RATE, QUICK_OR_FULL(1, 3));
	expect_delay(MODE_9600, LINE_MAX_RATE, QUICK_OR_FULL(1, 5));
}

static void expect_no_growth(struct delay_trial trial)
{
	struct delays delays = delay_in_call(&trial);

	print_message("# %+.0f ppm: %.0f ms, then %.0f ms\n", trial.ppm, delays.first, delays.last);
	assert_true(fabs(delays.last - delays.first) <= DELAY_SCATTER_MS);
	assert_true(delays.last <= delay_target(trial.mode));
}

static void delay_does_not_grow_between_clocks_300_ppm_apart(void **state)
{
	(void)state;
	expect_no_growth((struct delay_trial){ MODE_3200, .ppm = -300, .seconds = DRIFT_SECONDS });
	expect_no_growth((struct delay_trial){ MODE_1200, .ppm = 300, .seconds = DRIFT_SECONDS });
}

#ifdef FULL_TEST
/* The hour is left to `make bench`, since Opus takes minutes over it. */
static void nor_does_it_grow_in_a_wide_mode(void **state)
{
	(void)state;
	for (int ppm = -300; ppm <= 300; ppm += 600)
		expect_no_growth((struct delay_trial){ MODE_9600, .ppm = ppm, .seconds = 150 });
}
#endif

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_basic_mode_keeps_to_its_delay),
		cmocka_unit_test(each_family_keeps_to_its_delay_at_48_khz),
		cmocka_unit_test(delay_does_not_grow_between_clocks_300_ppm_apart),
#ifdef FULL_TEST
		cmocka_unit_test(nor_does_it_grow_in_a_wide_mode),
#endif
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
