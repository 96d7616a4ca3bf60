// SPDX-License-Identifier: GPL-2.0-or-later
/* The delay of speech, counted in samples. */
#include <math.h>

#include "lab/checks/check.h"
#include "lab/delay.h"

/* Left alone, even the shorter run would gather 32 ms. */
#define DRIFT_SECONDS QUICK_OR_FULL(150, 3600)

static void each_numbered_mode_keeps_to_its_delay(void **state)
{
	(void)state;
	for (enum mode_id mode = MODE_700; mode <= MODE_3200; mode++) {
		for (int i = 0; i < QUICK_OR_FULL(1, 10); i++) {
			struct delay_trial trial = { mode, true, .line_ms = 8.5 + i };
			double delay = delay_in_call(&trial).first;
			int frames_ms = 2 * mode_get(mode)->frame_ticks / MS_TO_TICKS(1);

			print_message("# %s: %.0f ms\n", mode_get(mode)->name, delay);
			assert_in_range(lround(delay), frames_ms, delay_target(mode));
		}
	}
}

static void delay_does_not_grow_between_clocks_300_ppm_apart(void **state)
{
	(void)state;
	for (int ppm = -300; ppm <= 300; ppm += 600) {
		struct delay_trial trial = { ppm < 0 ? MODE_3200 : MODE_1200, .ppm = ppm,
					     .seconds = DRIFT_SECONDS };
		struct delays delays = delay_in_call(&trial);

		print_message("# %+d ppm: %.0f ms, then %.0f ms\n", ppm, delays.first, delays.last);
		assert_true(fabs(delays.last - delays.first) <= DELAY_SCATTER_MS);
		assert_true(delays.last <= delay_target(trial.mode));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_numbered_mode_keeps_to_its_delay),
		cmocka_unit_test(delay_does_not_grow_between_clocks_300_ppm_apart),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
