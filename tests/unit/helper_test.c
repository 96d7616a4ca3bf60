// SPDX-License-Identifier: GPL-2.0-or-later
/* What a helper tells a display, and how its warnings come out. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "control/json.h"
#include "control/words.h"
#include "helper/helper.h"
#include "unit/home.h"
#include "unit/unit.h"

static struct announcer announcer;
static struct helper *helper;

static int connect_client(enum control_request request)
{
	const struct control_order order = { .version = CONTROL_VERSION, .request = request };
	int client = home_connect(SOCK_NONBLOCK);

	assert_int_equal(send(client, &order, sizeof(order), 0), sizeof(order));
	helper_serve(helper, NULL, 0);
	helper_serve(helper, NULL, 0);
	return client;
}

static int count_reports(int client)
{
	struct control_report report;
	int count = 0;

	helper_serve(helper, NULL, 0);
	while (recv(client, &report, sizeof(report), 0) > 0)
		count++;
	return count;
}

static void run(int ms)
{
	struct helper_blocks blocks = { 0 };
	struct call_status status;

	for (; ms > 0; ms -= CALL_BLOCK_MS) {
		helper_step(helper, true, &blocks, &status);
		helper_serve(helper, NULL, 0);
	}
}

static void only_steps_of_the_audio_thread_give_a_display_its_pulse(void **state)
{
	int display = connect_client(CONTROL_DISPLAY), watcher = connect_client(CONTROL_WATCH);

	(void)state;
	assert_int_equal(count_reports(display), 1);
	assert_int_equal(count_reports(display), 0);
	run(1000);
	count_reports(display);
	count_reports(watcher);

	run(2000);
	assert_int_equal(count_reports(display), 2000 / CONTROL_PULSE_MS);
	assert_int_equal(count_reports(watcher), 2);
	/* The thread that serves goes on answering while the other hangs. */
	close(connect_client(CONTROL_STATUS));
	assert_int_equal(count_reports(display), 0);
	close(display);
	close(watcher);
}

static void a_warning_shows_at_once_but_is_not_urgent_before_a_dov_is_heard(void **state)
{
	int watcher = connect_client(CONTROL_WATCH);
	struct control_report report;

	(void)state;
	run(100);
	count_reports(watcher);
	helper_warn(helper, WARNING_MIC_OFF_CARD, true, "phone");
	assert_int_equal(count_reports(watcher), 1);
	helper_warn(helper, WARNING_MIC_OFF_CARD, true, "phone");
	assert_int_equal(count_reports(watcher), 0);
	run(1000);
	helper_get_report(helper, &report);
	assert_int_equal(report.warnings.raised, WARNING_BIT(WARNING_MIC_OFF_CARD));
	assert_int_equal(report.warnings.urgent, 0);
	close(watcher);
}

static void nothing_reassures_while_speech_may_go_round_the_card(void **state)
{
	static const enum call_state states[] = { CALL_CALLING, CALL_LOST };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(states); i++) {
		struct control_report report = { .status.state = states[i] };

		assert_string_not_equal(words_advice(&report).text, "");
		warnings_set(&report.warnings, WARNING_MIC_RECORDED, true, NULL);
		assert_string_equal(words_advice(&report).text, "");
	}
}

static void a_silence_with_a_cause_at_this_end_is_not_called_a_mute(void **state)
{
	static const struct call_status silences[] = {
		{ .state = CALL_SECURE, .checked = true, .line.near_muted = true },
		{ .state = CALL_LOST, .checked = true, .far_muted = true },
	};
	static const enum warning causes[] = { WARNING_CARD_GONE, WARNING_MIC_OFF_CARD,
					       WARNING_SPEAKER_OFF_CARD, WARNING_CARD_MUTED };
	static const char *const comforts[] = { "seems muted", "is not played" };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(silences); i++) {
		for (size_t j = 0; j < ARRAY_SIZE(causes); j++) {
			struct control_report report = { .status = silences[i] };

			assert_non_null(strstr(words_advice(&report).text, comforts[i]));
			warnings_set(&report.warnings, causes[j], true, NULL);
			assert_null(strstr(words_advice(&report).text, comforts[i]));
			assert_non_null(strstr(words_advice(&report).text, "at this end"));
		}
	}
}

static void a_programs_name_cannot_leave_its_quotes_or_its_line(void **state)
{
	struct control_report report = { .status = { .tx_mode = CALL_NO_MODE } };
	char *json, name[200];
	size_t size;
	FILE *file = open_memstream(&json, &size);

	(void)state;
	/* NOLINTNEXTLINE(misc-misleading-bidirectional): U+202E, which turns text round. */
	warnings_set(&report.warnings, WARNING_MIC_RECORDED, true, "é\"\\\n\033\xff\xe2\x80\xae.");
	json_print_report(file, &report);
	fclose(file);
	assert_non_null(strstr(json, "\"warning\":\"The program \\\"é?\\\\????.\\\" is recording"));
	free(json);

	for (size_t at = 0; at + 2 < sizeof(name); at += 2)
		memcpy(name + at, "é", sizeof("é"));
	warnings_set(&report.warnings, WARNING_MIC_RECORDED, true, name);
	assert_int_equal(strlen(report.warnings.subjects[WARNING_MIC_RECORDED]), 62);
}

static int set_up(void **state)
{
	const struct config config = { .mode = MODE_3200, .card = CONTROL_LINE_PIPE };

	(void)state;
	announcer = (struct announcer){ 0 };
	helper = helper_create(&config, &announcer);
	return !helper;
}

static int tear_down(void **state)
{
	(void)state;
	helper_destroy(helper);
	return 0;
}

#define HELPER_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		HELPER_TEST(only_steps_of_the_audio_thread_give_a_display_its_pulse),
		HELPER_TEST(a_warning_shows_at_once_but_is_not_urgent_before_a_dov_is_heard),
		cmocka_unit_test(nothing_reassures_while_speech_may_go_round_the_card),
		cmocka_unit_test(a_silence_with_a_cause_at_this_end_is_not_called_a_mute),
		cmocka_unit_test(a_programs_name_cannot_leave_its_quotes_or_its_line),
	};

	crypto_init();
	return cmocka_run_group_tests(tests, home_enter, home_leave);
}
