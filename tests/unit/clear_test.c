// SPDX-License-Identifier: GPL-2.0-or-later
/* Talking in the clear lasts for one call: no longer, and no shorter. */
#include <math.h>
#include <string.h>

#include "helper/helper.h"
#include "unit/home.h"
#include "unit/unit.h"

#define BLOCK_BYTES (CALL_BLOCK_TICKS * sizeof(int16_t))

enum room {
	TALKING,
	QUIET,
	ECHOING, /* quiet, but for the speaker */
};

static struct announcer announcer;
static struct helper *near, *far;
static struct helper_blocks blocks, far_blocks;
static struct call_status status;
static bool running;

static struct helper *start(int card)
{
	const struct config config = { .mode = MODE_3200, .card = card, .voice_rate = NARROW_RATE };
	struct helper *helper = helper_create(&config, &announcer);

	assert_non_null(helper);
	return helper;
}

/* Returns whether the line got the microphone as it was, or silence for silence. */
static bool step(enum room room)
{
	struct call_status far_status;

	for (int i = 0; i < CALL_BLOCK_TICKS; i++)
		blocks.mic[i] = (int16_t)(room == TALKING ? 3000 * sin(i * M_PI / 4) : 0);
	if (room == ECHOING)
		memcpy(blocks.mic, blocks.speaker, BLOCK_BYTES);
	if (far) {
		helper_step(far, true, &far_blocks, &far_status);
		memcpy(blocks.line_in, far_blocks.line_out, BLOCK_BYTES);
	}
	helper_step(near, running, &blocks, &status);
	return !memcmp(blocks.mic, blocks.line_out, BLOCK_BYTES);
}

/* Returns for how many of @ms the line got the person's speech. */
static int talk(int ms)
{
	int bare = 0;

	for (; ms > 0; ms -= CALL_BLOCK_MS)
		bare += step(TALKING) ? CALL_BLOCK_MS : 0;
	return bare;
}

static void order_clear(void)
{
	struct control_report report;

	step(QUIET);
	helper_obey(near, &(struct control_order){ .request = CONTROL_CLEAR }, &report);
	assert_int_equal(report.refusal, 0);
}

static void begin(int card)
{
	near = start(card);
	order_clear();
	assert_int_equal(talk(1000), 1000);
}

static void on_a_card_neither_silence_nor_ten_minutes_end_it(void **state)
{
	(void)state;
	begin(0);
	for (int ms = 0; ms < 610000; ms += CALL_BLOCK_MS)
		step(QUIET);
	assert_int_equal(talk(1000), 1000);
}

static void it_ends_when_the_streams_stop(void **state)
{
	(void)state;
	begin(0);
	running = false;
	step(QUIET);
	running = true;
	assert_int_equal(talk(2000), 0);
}

static void it_ends_when_the_program_hangs_up_though_the_card_stays_open(void **state)
{
	(void)state;
	begin(0);
	helper_note_hang_up(near);
	assert_int_equal(talk(2000), 0);

	order_clear();
	helper_note_caller(near, CALLER_NONE);
	assert_int_equal(talk(3100), 0);
	assert_int_equal(status.state, CALL_IDLE);
	helper_note_caller(near, CALLER_PRESENT);
	assert_int_equal(talk(2000), 0);
	assert_int_equal(status.state, CALL_CALLING);
}

static void a_dov_that_begins_to_call_ends_it(void **state)
{
	(void)state;
	begin(0);
	assert_int_equal(talk(9000), 9000);
	far = start(CONTROL_LINE_PIPE);
	talk(1000);
	assert_int_equal(talk(2000), 0);
}

static void a_dov_that_was_calling_all_along_does_not(void **state)
{
	(void)state;
	far = start(CONTROL_LINE_PIPE);
	begin(0);
	assert_int_equal(talk(40000), 40000);
	assert_true(status.needlessly_clear);
}

/* Runs until it ends, which the person must hear of 10 s ahead. Returns how long that took. */
static int await_time_limit(enum room room)
{
	int ms = 0, told_for = 0, loud_for = 0;

	do {
		step(room);
		ms += CALL_BLOCK_MS;
		told_for += status.clear_ends_soon ? CALL_BLOCK_MS : 0;
		/* Only the notice is louder than the tone of the clear. */
		for (int i = 0; i < CALL_BLOCK_TICKS; i++)
			loud_for += told_for && told_for < 1000 && blocks.speaker[i] > 4500;
		assert_in_range(ms, 0, 700000);
	} while (status.state == CALL_CLEAR);
	assert_int_equal(told_for, 10000);
	assert_true(loud_for > 0);
	assert_int_equal(talk(2000), 0);
	return ms;
}

static void on_a_cable_speech_from_here_alone_keeps_it_for_ten_minutes(void **state)
{
	(void)state;
	begin(CONTROL_LINE_PCM);
	assert_int_equal(await_time_limit(TALKING), 599000);
}

static void on_a_cable_silence_both_ways_ends_it_though_the_microphone_hears_the_tone(void **state)
{
	(void)state;
	begin(CONTROL_LINE_PCM);
	assert_int_equal(await_time_limit(ECHOING), 30000);
}

static void so_it_does_behind_a_sound_server_that_cannot_be_watched(void **state)
{
	(void)state;
	begin(0);
	helper_note_caller(near, CALLER_UNSEEN);
	assert_int_equal(await_time_limit(QUIET), 30000);
}

static int set_up(void **state)
{
	(void)state;
	near = far = NULL;
	blocks = far_blocks = (struct helper_blocks){ 0 };
	running = true;
	return 0;
}

static int tear_down(void **state)
{
	(void)state;
	helper_destroy(near);
	helper_destroy(far);
	return 0;
}

#define CLEAR_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CLEAR_TEST(on_a_card_neither_silence_nor_ten_minutes_end_it),
		CLEAR_TEST(it_ends_when_the_streams_stop),
		CLEAR_TEST(it_ends_when_the_program_hangs_up_though_the_card_stays_open),
		CLEAR_TEST(a_dov_that_begins_to_call_ends_it),
		CLEAR_TEST(a_dov_that_was_calling_all_along_does_not),
		CLEAR_TEST(on_a_cable_speech_from_here_alone_keeps_it_for_ten_minutes),
		CLEAR_TEST(
			on_a_cable_silence_both_ways_ends_it_though_the_microphone_hears_the_tone),
		CLEAR_TEST(so_it_does_behind_a_sound_server_that_cannot_be_watched),
	};

	crypto_init();
	return cmocka_run_group_tests(tests, home_enter, home_leave);
}
