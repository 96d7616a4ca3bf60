// SPDX-License-Identifier: GPL-2.0-or-later
/* The canceller alone, between two senders of random frames. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "call/call.h"
#include "call/line/sidetone.h"
#include "link/tx.h"
#include "unit/unit.h"

#define MAX_SECONDS 6
#define MAX_SAMPLES (MAX_SECONDS * LINE_MAX_RATE + MODE_MAX_FRAME_SAMPLES)

struct cable {
	int rate;
	struct sidetone *sidetone;
	int16_t own[MAX_SAMPLES], far[MAX_SAMPLES];
	int at;
	double far_gain;
	struct {
		double gain, ms;
	} echoes[2];
};

static void modulate(int16_t *samples, enum mode_id mode, int rate)
{
	struct link_tx *tx = link_tx_create();
	uint8_t bytes[MODE_MAX_FRAME_BYTES];

	link_tx_set_rate(tx, rate);
	for (int at = 0; at < MAX_SECONDS * rate;
	     at += TICKS_TO_SAMPLES(mode_get(mode)->frame_ticks, rate)) {
		unit_fill(bytes, sizeof(bytes));
		link_tx_frame(tx, mode, bytes, samples + at);
	}
	link_tx_destroy(tx);
}

static struct cable *lay(enum mode_id mode, int rate)
{
	struct cable *cable = calloc(1, sizeof(*cable));

	cable->rate = rate;
	cable->far_gain = 0.5;
	cable->sidetone = sidetone_create();
	sidetone_reset(cable->sidetone, rate, rate);
	modulate(cable->own, mode, rate);
	modulate(cable->far, mode, rate);
	return cable;
}

static void take_up(struct cable *cable)
{
	free(cable->sidetone);
	free(cable);
}

/* An ideal delay, which may fall between samples. */
static double delayed(const struct cable *cable, int at, double ms)
{
	const double when = at - (CALL_BLOCK_MS + ms) * cable->rate / 1000;
	double sum = 0;

	for (int i = MAX((int)when - 7, 0); i <= (int)when + 8; i++) {
		const double off = M_PI * (i - when);

		sum += cable->own[i] * (off != 0 ? sin(off) / off * (1 + cos(off / 8)) / 2 : 1);
	}
	return sum;
}

/* Returns by how many dB the far end's signal exceeds all else that is left. */
static double run(struct cable *cable, double seconds, bool lookalike)
{
	const int count = CALL_BLOCK(cable->rate);
	double wanted = 0, unwanted = 0;

	for (int blocks = (int)(seconds * 1000 / CALL_BLOCK_MS); blocks--; cable->at += count) {
		int16_t far[CALL_BLOCK(LINE_MAX_RATE)], line[CALL_BLOCK(LINE_MAX_RATE)];

		for (int i = 0; i < count; i++) {
			double echo = 0;

			for (size_t k = 0; k < ARRAY_SIZE(cable->echoes); k++)
				if (cable->echoes[k].gain != 0)
					echo += cable->echoes[k].gain *
						delayed(cable, cable->at + i, cable->echoes[k].ms);
			far[i] = (int16_t)(cable->far[cable->at + i] * cable->far_gain);
			line[i] = (int16_t)(far[i] + echo);
		}
		sidetone_cancel(cable->sidetone, line, lookalike);
		sidetone_send(cable->sidetone, cable->own + cable->at);
		for (int i = 0; i < count; i++) {
			wanted += far[i] * far[i];
			unwanted += pow(line[i] - far[i], 2);
		}
	}
	return unwanted != 0 ? 10 * log10(wanted / unwanted) : INFINITY;
}

static void expect_cancelled(struct cable *cable, int least_db)
{
	double db;

	run(cable, 2.5, false);
	db = run(cable, 0.5, false);
	print_message("# %.1f dB\n", db);
	assert_true(db >= least_db);
	assert_false(sidetone_is_in_the_way(cable->sidetone));
}

static void an_echo_6_db_above_the_far_end_is_removed(void **state)
{
	static const struct {
		enum mode_id mode;
		int rate;
	} cases[] = { { MODE_700, NARROW_RATE },
		      { MODE_700_VOICED, NARROW_RATE },
		      { MODE_6000, LINE_MID_RATE },
		      { MODE_16000, LINE_MAX_RATE } };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct cable *cable = lay(cases[i].mode, cases[i].rate);

		cable->echoes[0].gain = i % 2 ? 1 : -1;
		cable->echoes[0].ms = unit_below(20000) / 1000.0;
		expect_cancelled(cable, 20);
		take_up(cable);
	}
}

static void it_follows_two_echoes_and_a_change_of_delay(void **state)
{
	struct cable *cable = lay(MODE_3200, NARROW_RATE);

	(void)state;
	cable->echoes[0].gain = 0.4;
	cable->echoes[0].ms = 0.3;
	cable->echoes[1].gain = -0.8;
	cable->echoes[1].ms = 19.8;
	expect_cancelled(cable, 20);
	cable->echoes[0].ms += 333;
	cable->echoes[1].ms += 333;
	expect_cancelled(cable, 20);
	take_up(cable);
}

static void a_line_without_echo_is_left_as_it_is(void **state)
{
	(void)state;
	for (enum mode_id mode = 0; mode < MODE_COUNT; mode++) {
		struct cable *cable = lay(mode, mode_get(mode)->least_rate);
		const int lag = CALL_BLOCK(cable->rate) + (int)unit_below(cable->rate / 10);

		memmove(cable->far + lag, cable->far, (MAX_SAMPLES - lag) * sizeof(int16_t));
		assert_true(isinf(run(cable, 3, false)));
		assert_false(sidetone_is_in_the_way(cable->sidetone));
		take_up(cable);
	}
}

static void a_lookalike_is_not_taken_for_an_echo(void **state)
{
	struct cable *cable = lay(MODE_700, NARROW_RATE);

	(void)state;
	/*
	 * Two hellos share their header and some of their bytes: less than a fifth of their power.
	 */
	for (int i = 1000; i < MAX_SAMPLES; i++)
		cable->far[i] = (int16_t)(cable->far[i] + cable->own[i - 1000] * 2 / 9);
	assert_true(isinf(run(cable, 3, true)));
	take_up(cable);
}

static void the_line_is_left_alone_again_when_the_echo_ends(void **state)
{
	struct cable *cable = lay(MODE_3200, NARROW_RATE);

	(void)state;
	cable->echoes[0].gain = 1;
	expect_cancelled(cable, 20);
	cable->echoes[0].gain = 0;
	run(cable, 0.3, false);
	assert_true(isinf(run(cable, 2.5, false)));
	take_up(cable);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_echo_6_db_above_the_far_end_is_removed),
		cmocka_unit_test(it_follows_two_echoes_and_a_change_of_delay),
		cmocka_unit_test(a_line_without_echo_is_left_as_it_is),
		cmocka_unit_test(a_lookalike_is_not_taken_for_an_echo),
		cmocka_unit_test(the_line_is_left_alone_again_when_the_echo_ends),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
