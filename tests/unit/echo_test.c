// SPDX-License-Identifier: GPL-2.0-or-later
/* The echo canceller at 16 kHz, behind devices with a long delay. */
#include <stdlib.h>
#include <string.h>

#include "unit/recording.h"
#include "unit/unit.h"
#include "voice/cleanup.h"
#include "voice/echo_finder.h"

#define RATE VOICE_MAX_RATE
#define MS(ms) MS_TO_SAMPLES(ms, RATE)
#define BLOCK MS(VOICE_BLOCK_MS)
#define LENGTH MS(24000)
#define NO_REPORT (-1)

struct room {
	struct cleanup *cleanup;
	int16_t *speaker;
	int now;
};

static int set_up(void **state)
{
	static struct room room;

	room.cleanup = cleanup_create(RATE, &(struct cleanup_options){ true, true, true });
	room.speaker = recording_load_wide(LENGTH);
	room.now = MS(1000);
	*state = &room;
	return 0;
}

static int tear_down(void **state)
{
	struct room *room = *state;

	cleanup_destroy(room->cleanup);
	free(room->speaker);
	return 0;
}

/* The direct sound, a reflection that is louder still, a late one, and a little noise. */
static int16_t echo_at(const int16_t *speaker, int at)
{
	return (int16_t)(speaker[at] / 5 - speaker[at - 107] / 4 + speaker[at - MS(45)] / 16 +
			 (int)unit_below(21) - 10);
}

/* Runs for @ms, and returns by how many dB the echo fell in the last two seconds. */
static double fall_after(struct room *room, int ms, int delay_ms, int reported_ms)
{
	static int16_t echo[LENGTH], mic[LENGTH];

	for (int end = room->now + MS(ms); room->now < end; room->now += BLOCK) {
		for (int i = room->now; i < room->now + BLOCK; i++)
			mic[i] = echo[i] = echo_at(room->speaker, i - MS(delay_ms));
		if (reported_ms != NO_REPORT)
			cleanup_set_echo_delay(room->cleanup,
					       reported_ms + (int)unit_below(21) - 10);
		cleanup_process(room->cleanup, mic + room->now, room->speaker + room->now);
	}
	return recording_level(echo + room->now - MS(2000), MS(2000)) -
	       recording_level(mic + room->now - MS(2000), MS(2000));
}

static void assert_cancelled(struct room *room, int ms, int delay_ms, int reported_ms)
{
	double fall = fall_after(room, ms, delay_ms, reported_ms);

	print_message("# an echo after %d ms has fallen by %.0f dB in %d ms\n", delay_ms, fall, ms);
	assert_true(fall >= 20);
}

static void a_reported_delay_is_followed(void **state)
{
	assert_cancelled(*state, 6000, 500, 500);
	assert_cancelled(*state, 6000, 20, 30);
	assert_cancelled(*state, 6000, 253, 220);
}

static void a_delay_that_nobody_reports_is_found(void **state)
{
	assert_cancelled(*state, 7000, 500, NO_REPORT);
	assert_cancelled(*state, 8000, 195, NO_REPORT);
	assert_cancelled(*state, 8000, 5, NO_REPORT);
}

static void a_wrong_report_is_overruled(void **state)
{
	assert_cancelled(*state, 7000, 330, 40);
	assert_cancelled(*state, 7000, 60, 450);
}

static void an_echo_that_begins_after_a_headset_is_cancelled(void **state)
{
	struct room *room = *state;
	int16_t *near = recording_load("man16", MS(10000));

	for (; room->now < MS(10000); room->now += BLOCK)
		cleanup_process(room->cleanup, near + room->now, room->speaker + room->now);
	free(near);
	assert_false(cleanup_has_echo(room->cleanup));
	assert_cancelled(room, 7000, 40, NO_REPORT);
	assert_true(cleanup_has_echo(room->cleanup));
}

static void a_quiet_talker_with_a_headset_is_raised_while_the_far_end_talks(void **state)
{
	struct room *room = *state;
	static int16_t mic[MS(12000)];
	int16_t *near = recording_load("man16", ARRAY_SIZE(mic));
	double before;

	for (size_t i = 0; i < ARRAY_SIZE(mic); i++)
		mic[i] = near[i] / 16;
	free(near);
	before = recording_level(mic + MS(8000), MS(4000));
	for (size_t at = 0; at < ARRAY_SIZE(mic); at += BLOCK)
		cleanup_process(room->cleanup, mic + at, room->speaker + at);
	assert_true(recording_level(mic + MS(8000), MS(4000)) > before + 10);
}

/* Returns how often a delay was found in a minute in which both people talk. */
static int count_finds(int echo_divisor, int delay_ms)
{
	enum {
		COUNT = 60 * 8000,
		STEP = 80
	};
	int16_t *far = recording_load("woman", COUNT), *near = recording_load("man", COUNT / 3);
	struct echo_finder finder = { 0 };
	int finds = 0;

	for (int at = 8000; at < COUNT; at += STEP) {
		int16_t mic[STEP];
		int found;

		for (int i = at; i < at + STEP; i++)
			mic[i - at] = saturate16(near[i % (COUNT / 3)] +
						 far[i - 8 * delay_ms] / echo_divisor);
		found = echo_finder_add(&finder, mic, far + at, STEP);
		if (found != ECHO_NOT_FOUND)
			assert_in_range(found, delay_ms - 20, delay_ms + 20);
		finds += found != ECHO_NOT_FOUND;
	}
	free(far);
	free(near);
	return finds;
}

static void talk_at_the_near_end_neither_hides_an_echo_nor_passes_for_one(void **state)
{
	(void)state;
	assert_true(count_finds(4, 410) > 100);
	assert_int_equal(count_finds(INT32_MAX, 410), 0);
}

int main(void)
{
#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
	const struct CMUnitTest tests[] = {
		CASE(a_reported_delay_is_followed),
		CASE(a_delay_that_nobody_reports_is_found),
		CASE(a_wrong_report_is_overruled),
		CASE(an_echo_that_begins_after_a_headset_is_cancelled),
		CASE(a_quiet_talker_with_a_headset_is_raised_while_the_far_end_talks),
		cmocka_unit_test(talk_at_the_near_end_neither_hides_an_echo_nor_passes_for_one),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
