// SPDX-License-Identifier: GPL-2.0-or-later
/* Which signal an end tries when it has no advice, against a peer that is a list of frames. */
#include <string.h>

#include "call/start/bearer.h"
#include "unit/unit.h"

#define NOTHING MODE_COUNT

static struct bearer bearer;

static int reset(void **state)
{
	(void)state;
	memset(&bearer, 0, sizeof(bearer));
	bearer_tick(&bearer, MS_TO_TICKS(1000));
	return 0;
}

/* Each step takes 160 ms. Returns what was sent in each: p for plain, v for voiced, f for fast. */
static const char *hear(enum mode_id mode, enum bearer_advice advice, int steps)
{
	static char sent[64];

	memset(sent, 0, sizeof(sent));
	for (int i = 0; i < steps; i++) {
		uint8_t frame[MODE_MAX_FRAME_BYTES] = { 0 };
		enum mode_id next;

		bearer_tick(&bearer, MS_TO_TICKS(160));
		if (mode != NOTHING) {
			fragment_advise(frame, advice);
			bearer_hear(&bearer, mode, frame, false, false);
			bearer_measure(&bearer, 5 * 256);
		}
		next = bearer_next(&bearer, frame);
		sent[i] = next == MODE_700 ? 'p' : next == MODE_700_VOICED ? 'v' : 'f';
	}
	return sent;
}

static void an_end_that_may_be_muted_tries_the_plain_signal_first(void **state)
{
	(void)state;
	hear(MODE_700, ADVICE_PLAIN, 4);
	assert_string_equal(hear(MODE_700, ADVICE_NONE, 12), "pppppvvvvvpp");
}

static void an_end_that_was_heard_while_the_peer_sent_tries_the_voiced_signal_first(void **state)
{
	(void)state;
	hear(MODE_700, ADVICE_PLAIN, 6);
	assert_string_equal(hear(MODE_700, ADVICE_NONE, 12), "vvvvvpppppvv");
}

static void an_end_tries_the_voiced_signal_first_if_its_latest_turn_went_unheard(void **state)
{
	bearer_expect_fast(&bearer);
	hear(MODE_3200, ADVICE_FAST, 3);
	assert_string_equal(hear(MODE_3200, ADVICE_NONE, 6), "vvvvvp");

	reset(state);
	bearer_expect_fast(&bearer);
	hear(MODE_3200, ADVICE_NONE, 2);
	hear(MODE_3200, ADVICE_FAST, 6);
	assert_string_equal(hear(MODE_700, ADVICE_NONE, 6), "pppppv");
}

static void a_voiced_peer_that_falls_silent_gets_6_s_of_the_voiced_signal(void **state)
{
	(void)state;
	hear(MODE_700_VOICED, ADVICE_NONE, 3);
	assert_string_equal(hear(NOTHING, ADVICE_NONE, 7), "pppppvv");
	assert_null(strchr(hear(NOTHING, ADVICE_NONE, 40), 'p'));
	assert_non_null(strstr(hear(NOTHING, ADVICE_NONE, 15), "ppppp"));
}

/* Our own direction may have a codec that carries no voiced frame. */
static void a_peer_that_tries_both_signals_in_turn_gets_both(void **state)
{
	(void)state;
	hear(MODE_700_VOICED, ADVICE_NONE, 3);
	for (int round = 0; round < 5; round++) {
		assert_string_equal(hear(NOTHING, ADVICE_NONE, 5), "ppppp");
		assert_string_equal(hear(MODE_700_VOICED, ADVICE_NONE, 5), "vvvvv");
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(an_end_that_may_be_muted_tries_the_plain_signal_first,
				       reset),
		cmocka_unit_test_setup(
			an_end_that_was_heard_while_the_peer_sent_tries_the_voiced_signal_first,
			reset),
		cmocka_unit_test_setup(
			an_end_tries_the_voiced_signal_first_if_its_latest_turn_went_unheard,
			reset),
		cmocka_unit_test_setup(
			a_voiced_peer_that_falls_silent_gets_6_s_of_the_voiced_signal, reset),
		cmocka_unit_test_setup(a_peer_that_tries_both_signals_in_turn_gets_both, reset),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
