// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "control/caller_words.h"
#include "helper/device_words.h"
#include "tray/look.h"
#include "tray/rephrase.h"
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

static void a_far_end_on_hold_is_named_as_such(void **state)
{
	struct sight sight = in_state(CALL_LOST);

	(void)state;
	sight.report.status.far_muted = true;
	assert_int_equal(look_of(&sight), LOOK_LOST);
	assert_non_null(strstr(look_title(&sight).text, "muted or on hold"));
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
	assert_string_equal(look_quality(&sight).text, "Quality: good");
	sight.report.status.post_quantum = CALL_PQ_YES;
	assert_string_equal(look_keys(&sight).text, "Keys: post-quantum");
	sight.report.status.post_quantum = CALL_PQ_NOT_THERE;
	assert_string_equal(look_keys(&sight).text,
			    "Keys: not post-quantum: not available at the far end");
}

static void expect_plain(const char *text, int most_sentences)
{
	static const char *const banned[] = { "'dov ", "--",   "helper", "systemctl",
					      "paper", "2400", "3200" };
	int sentences = 1;

	for (size_t i = 0; i < ARRAY_SIZE(banned); i++)
		if (strstr(text, banned[i]))
			fail_msg("%s", text);
	for (const char *at = text; (at = strstr(at, ". ")); at++)
		sentences++;
	if (sentences > most_sentences)
		fail_msg("%s", text);
}

static void expect_a_callers_words(const struct sight *sight)
{
	expect_plain(look_title(sight).text, 1);
	expect_plain(look_quality(sight).text, 1);
	expect_plain(look_advice(sight).text, 8);
	expect_plain(caller_headline(&sight->report.status).text, 1);
	expect_plain(caller_brief(&sight->report).text, 2);
}

static void no_state_names_a_command_and_a_notification_is_short(void **state)
{
	(void)state;
	for (int flags = 0; flags < 64 * (CALL_CLEAR + 1); flags++) {
		struct sight sight = in_state(flags / 64);
		struct call_status *status = &sight.report.status;

		status->muted = flags & 1;
		status->checked = flags & 2;
		status->may_advise_clear = flags & 4;
		status->speaker_shut = flags & 8;
		status->clear_ends_soon = flags & 8 && status->state == CALL_CLEAR;
		status->peer_changed = status->far_muted = flags & 16;
		status->line.rx_trouble = flags & 32 ? TROUBLE_GATE : TROUBLE_NONE;
		for (status->fault = 0; status->fault <= CALL_FAULT_ECHO; status->fault++)
			for (status->mic = 0; status->mic <= CALL_MIC_MUTED; status->mic++)
				expect_a_callers_words(&sight);
	}
	for (int warning = 0; warning < WARNINGS; warning++) {
		struct warnings warnings = { 0 };

		warnings_set(&warnings, warning, true, "x");
		expect_plain(caller_warning(&warnings, warning).text, 2);
	}
	expect_a_callers_words(&(struct sight){ 0 });
	expect_a_callers_words(&(struct sight){ .err = -EPERM });
	expect_a_callers_words(&(struct sight){ .pid = 1, .err = -ETIMEDOUT });
	expect_a_callers_words(&(struct sight){ .pid = 1, .err = -EPROTONOSUPPORT });
}

static void expect_no_command(const char *text)
{
	const struct words shown = rephrase(text);

	if (strstr(shown.text, "'dov ") || strstr(shown.text, "--"))
		fail_msg("%s", shown.text);
}

static void the_doctors_findings_of_a_call_name_no_command(void **state)
{
	(void)state;
	for (int flags = 0; flags < 4 * (CALL_CLEAR + 1); flags++) {
		struct control_report report = in_state(flags / 4).report;
		struct call_status *status = &report.status;

		status->checked = false;
		status->may_advise_clear = status->muted = true;
		status->clear_ends_soon = flags & 1 && status->state == CALL_CLEAR;
		warnings_set(&report.warnings, WARNING_MIC_RECORDED, flags & 2, NULL);
		for (status->fault = 0; status->fault <= CALL_FAULT_ECHO; status->fault++)
			expect_no_command(words_state(&report).text);
		status->fault = CALL_FAULT_NONE;
		for (status->mic = 0; status->mic <= CALL_MIC_MUTED; status->mic++)
			expect_no_command(words_state(&report).text);
	}
	for (int warning = 0; warning < WARNINGS; warning++) {
		expect_no_command(words_of_warning(warning, NULL).text);
		expect_no_command(words_of_warning(warning, "x").text);
	}
}

static void nor_do_those_of_the_set_up_or_a_refusal_of_a_contact(void **state)
{
	static const int refusals[] = { EINVAL, EEXIST, EADDRINUSE, EALREADY, ENOENT,
					ENOKEY, EMLINK, ENOSPC,	    EDQUOT };
	struct words why;

	(void)state;
	assert_string_equal(rephrase("helper: not running; start it with 'dov setup'").text,
			    "dov: not running; choose \"Start dov\" in dov's menu");
	expect_no_command(words_device_error("use", STREAM_MIC, "x", -ENODEV).text);
	expect_no_command(words_device_error("try", STREAM_SPEAKER, "x", -EBUSY).text);
	expect_no_command(words_device_error("run", STREAM_LINE_IN, "x", -ENODEV).text);
	expect_no_command(words_card_error(0, -EBUSY).text);
	for (size_t i = 0; i < ARRAY_SIZE(refusals); i++) {
		words_contact_refusal(why.text, sizeof(why.text), -refusals[i], "Ann", "Bo");
		expect_no_command(why.text);
	}
}

static void the_clear_is_offered_only_where_no_dov_seems_to_be(void **state)
{
	struct control_report offered = in_state(CALL_CALLING).report, report;

	(void)state;
	offered.status.may_advise_clear = true;
	assert_false(caller_is_offered_clear(&offered));
	offered.status.fault = CALL_FAULT_NO_ANSWER;
	assert_true(caller_is_offered_clear(&offered));
	report = offered;
	report.status.may_advise_clear = false;
	assert_false(caller_is_offered_clear(&report));
	report = offered;
	report.status.dov_heard = true;
	assert_false(caller_is_offered_clear(&report));
	report = offered;
	warnings_set(&report.warnings, WARNING_CARD_MUTED, true, NULL);
	assert_false(caller_is_offered_clear(&report));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_state_has_its_icon),
		cmocka_unit_test(a_far_end_on_hold_is_named_as_such),
		cmocka_unit_test(every_doubt_takes_the_padlock_away_and_is_explained),
		cmocka_unit_test(the_menu_has_the_name_and_the_title_has_not),
		cmocka_unit_test(no_state_names_a_command_and_a_notification_is_short),
		cmocka_unit_test(the_doctors_findings_of_a_call_name_no_command),
		cmocka_unit_test(nor_do_those_of_the_set_up_or_a_refusal_of_a_contact),
		cmocka_unit_test(the_clear_is_offered_only_where_no_dov_seems_to_be),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
