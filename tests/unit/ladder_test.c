// SPDX-License-Identifier: GPL-2.0-or-later
/* The choice of mode, against a made-up line and a peer that sends whatever it is asked for. */
#include <string.h>

#include "call/rate/ladder.h"
#include "unit/unit.h"

struct made_up_line {
	enum mode_id advised; /* the best mode, as the link sees it */
	unsigned int loss_percent[MODE_3200 + 1];
};

static const struct made_up_line perfect = { .advised = MODE_3200 };
static const struct made_up_line dead = { MODE_700, { 100, 100, 100, 100 } };

static struct ladder ladder;
static int lost_in_a_row, switches;

/* The peer asks for 2400. Returns the mode of the last frame. */
static enum mode_id run(const struct made_up_line *line, int ms)
{
	enum mode_id mode = ladder.want;

	switches = 0;
	for (int left = MS_TO_TICKS(ms); left > 0; left -= mode_get(mode)->frame_ticks) {
		struct ladder_frame frame = { ladder.want, MODE_2400,
					      .lost_before = lost_in_a_row };

		switches += mode != ladder.want;
		mode = ladder.want;
		frame.best_mode = MIN(line->advised, mode + 1);
		ladder_tick(&ladder, mode_get(mode)->frame_ticks);
		lost_in_a_row = unit_below(100) < line->loss_percent[mode] ? lost_in_a_row + 1 : 0;
		if (!lost_in_a_row)
			ladder_hear(&ladder, &frame);
	}
	return mode;
}

static int reset(void **state)
{
	(void)state;
	memset(&ladder, 0, sizeof(ladder));
	lost_in_a_row = 0;
	return 0;
}

static void it_climbs_to_the_advised_mode_and_stays(void **state)
{
	for (int advised = MODE_700; advised <= MODE_3200; advised++) {
		const struct made_up_line line = { .advised = advised };

		reset(state);
		assert_int_equal(run(&line, 2000), advised);
		run(&line, 600000);
		assert_int_equal(switches, 0);
	}
}

static void it_sends_what_it_is_asked_for_until_it_hears_nothing(void **state)
{
	(void)state;
	run(&perfect, 5000);
	run(&dead, 400);
	assert_int_equal(ladder.send, MODE_2400);
	run(&dead, 600);
	assert_int_equal(ladder.send, MODE_700);
	assert_int_equal(ladder.want, MODE_700);
	/* A dropout is held against no mode. */
	assert_int_equal(run(&perfect, 2000), MODE_3200);
}

static void it_steps_down_on_advice_or_on_loss(void **state)
{
	run(&perfect, 5000);
	assert_int_equal(run(&(struct made_up_line){ .advised = MODE_1200 }, 1400), MODE_1200);

	reset(state);
	run(&perfect, 5000);
	assert_int_equal(run(&(struct made_up_line){ MODE_3200, { 0, 0, 0, 40 } }, 1400),
			 MODE_2400);
}

static void a_rare_short_dropout_changes_nothing(void **state)
{
	(void)state;
	run(&perfect, 5000);
	for (int i = 0; i < 50; i++) {
		run(&dead, 200);
		assert_int_equal(run(&perfect, 3000), MODE_3200);
		assert_int_equal(switches, 0);
	}
}

static void wrong_advice_is_tried_ever_more_rarely(void **state)
{
	const struct made_up_line line = { MODE_3200, { 0, 0, 100, 100 } };

	(void)state;
	assert_int_equal(run(&line, 5000), MODE_1200);
	/* Up and down again after 20, 40 and 80 s, and from then on every 160. */
	run(&line, 150000);
	assert_int_equal(switches, 2 * 3);
	run(&line, 480000);
	assert_int_equal(switches, 2 * 3);
	assert_int_equal(run(&perfect, 165000), MODE_3200);
}

static void steady_packet_loss_does_not_make_it_flap(void **state)
{
	const struct made_up_line line = { MODE_3200, { 0, 1, 1, 8 } };

	(void)state;
	run(&line, 30000);
	run(&line, 600000);
	assert_in_range(switches, 0, 8);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(it_climbs_to_the_advised_mode_and_stays, reset),
		cmocka_unit_test_setup(it_sends_what_it_is_asked_for_until_it_hears_nothing, reset),
		cmocka_unit_test_setup(it_steps_down_on_advice_or_on_loss, reset),
		cmocka_unit_test_setup(a_rare_short_dropout_changes_nothing, reset),
		cmocka_unit_test_setup(wrong_advice_is_tried_ever_more_rarely, reset),
		cmocka_unit_test_setup(steady_packet_loss_does_not_make_it_flap, reset),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
