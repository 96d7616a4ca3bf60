// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "tray/look.h"
#include "unit/unit.h"

#define NAME "<b>Ann</b>"

static struct sight in_state(enum call_state state)
{
	struct sight sight = { .pid = 1, .report.status.state = state };

	if (state == CALL_SECURE || state == CALL_LOST)
		sight.report.status = (struct call_status){ .state = state,
							    .sas = "123456",
							    .peer = NAME,
							    .checked = true,
							    .tx_mode = MODE_3200,
							    .rx_mode = MODE_2400,
							    .frames_ok = 1 };
	return sight;
}

static void each_state_has_its_icon(void **state)
{
	static const struct {
		enum call_state state;
		const char *icon, *muted_icon;
	} cases[] = {
		{ CALL_IDLE, "dov-idle", "dov-muted" },
		{ CALL_CALLING, "dov-calling", "dov-calling" },
		{ CALL_SECURE, "dov-secure", "dov-muted" },
		{ CALL_LOST, "dov-lost", "dov-lost" },
		{ CALL_CLEAR, "dov-clear", "dov-clear" },
	};

	(void)state;
	assert_string_equal(look_icon(look_of(&(struct sight){ 0 })), "dov-no-helper");
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct sight sight = in_state(cases[i].state);

		assert_string_equal(look_icon(look_of(&sight)), cases[i].icon);
		sight.report.status.muted = true;
		assert_string_equal(look_icon(look_of(&sight)), cases[i].muted_icon);
		assert_non_null(strstr(look_title(&sight).text, "muted"));
	}
}

static void expect_warning(const struct sight *sight)
{
	assert_int_equal(look_of(sight), LOOK_WARNING);
	assert_non_null(strstr(look_title(sight).text, "Warning"));
	assert_true(look_advice(sight).text[0]);
}

static void every_doubt_takes_the_padlock_away_and_is_explained(void **state)
{
	const struct sight secure = in_state(CALL_SECURE);
	struct sight sight = secure;

	(void)state;
	sight.report.status.peer[0] = '\0';
	assert_int_equal(look_of(&sight), LOOK_SECURE);
	sight.report.status.checked = false;
	assert_int_equal(look_of(&sight), LOOK_UNCHECKED);
	for (int warning = 0; !warning_is_notice(warning); warning++) {
		sight = secure;
		warnings_set(&sight.report.warnings, warning, true, "x");
		expect_warning(&sight);
	}
	for (int role = 0; role < STREAM_ROLES; role++) {
		sight = secure;
		sight.report.errors[role] = -ENODEV;
		expect_warning(&sight);
	}
	for (enum mode_id mode = 0; mode < MODE_COUNT; mode++) {
		sight = secure;
		sight.report.status.tx_mode = (int)mode;
		if (mode_get(mode)->paper)
			expect_warning(&sight);
	}
	sight = secure;
	sight.report.status.peer_changed = true;
	expect_warning(&sight);
	expect_warning(&(struct sight){ .pid = 1, .err = -ETIMEDOUT });
}

static void the_menu_has_the_name_and_the_title_has_not(void **state)
{
	struct sight sight = in_state(CALL_SECURE);

	(void)state;
	assert_string_equal(look_title(&sight).text, "Secure");
	assert_string_equal(look_peer(&sight).text, "Peer: " NAME);
	assert_string_equal(look_digits(&sight).text, "Digits: 123456");
	assert_string_equal(look_quality(&sight).text, "Quality: good, receiving 2400");
	sight.report.status.post_quantum = CALL_PQ_YES;
	assert_string_equal(look_keys(&sight).text, "Keys: post-quantum");
	sight.report.status.post_quantum = CALL_PQ_NOT_THERE;
	assert_string_equal(look_keys(&sight).text,
			    "Keys: not post-quantum: not available at the far end");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_state_has_its_icon),
		cmocka_unit_test(every_doubt_takes_the_padlock_away_and_is_explained),
		cmocka_unit_test(the_menu_has_the_name_and_the_title_has_not),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
