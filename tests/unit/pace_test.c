// SPDX-License-Identifier: GPL-2.0-or-later
/* A recorder's clock, measured by the frames of a message. */
#include "message/pace.h"
#include "unit/unit.h"

static void a_short_splice_is_not_taken_for_a_wrong_clock(void **state)
{
	struct link_frame frame = { .mode = MODE_700, .start = 1 };
	struct pace pace = { 0 };

	(void)state;
	/* Every other frame comes, 1 part in 320 too long, and 3 ms are cut out once. */
	for (int i = 0; i < 8; i++) {
		pace_note(&pace, &frame);
		frame.start +=
			2 * mode_get(MODE_700)->frame_ticks + 8 - (i == 3 ? MS_TO_TICKS(3) : 0);
	}
	assert_int_equal(pace_ppm(&pace), 1000000 / 320);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_short_splice_is_not_taken_for_a_wrong_clock),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
