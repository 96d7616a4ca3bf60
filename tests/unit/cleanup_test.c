// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/quiet.h"
#include "link/mode.h"
#include "unit/recording.h"
#include "unit/unit.h"
#include "voice/cleanup.h"

#define LENGTH MS_TO_TICKS(16000)
#define HALF (LENGTH / 2)
#define BLOCK MS_TO_TICKS(VOICE_BLOCK_MS)
#define ROOM 480 /* 60 ms */

static const int16_t silence[LENGTH];

static void process(struct cleanup *cleanup, int16_t *mic, const int16_t *speaker, size_t count)
{
	for (size_t at = 0; at < count; at += BLOCK)
		cleanup_process(cleanup, mic + at, speaker + at);
}

/* Cleans @mic. Returns by how many dB its second half has fallen. */
static double clean(struct cleanup_options options, int16_t *mic, const int16_t *speaker)
{
	struct cleanup *cleanup = cleanup_create(NARROW_RATE, &options);
	double before = recording_level(mic + HALF, HALF);

	process(cleanup, mic, speaker, LENGTH);
	cleanup_destroy(cleanup);
	return before - recording_level(mic + HALF, HALF);
}

static void add_noise(int16_t *samples, int peak)
{
	for (int i = 0; i < LENGTH; i++)
		samples[i] = saturate16(samples[i] + (int)unit_below(2 * peak + 1) - peak);
}

/* What a microphone hears of @speaker: the devices' @delay, then a room's dying reflections. */
static int16_t *echo_of(const int16_t *speaker, int delay)
{
	int16_t *mic = calloc(LENGTH, sizeof(*mic));

	assert_non_null(mic);
	for (int tap = 0; tap < ROOM; tap += 1 + unit_below(24)) {
		float gain = (unit_below(2) ? 0.3F : -0.3F) * expf(-5.0F * tap / ROOM);

		for (int i = delay + tap; i < LENGTH; i++)
			mic[i] = saturate16(mic[i] + lrintf(gain * speaker[i - delay - tap]));
	}
	add_noise(mic, 10);
	return mic;
}

static void echo_falls_by_20_db(void **state)
{
	static const struct cleanup_options options[] = { { .echo = true }, { true, true, true } };
	int16_t *speaker = recording_load("woman", LENGTH);

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(options); i++) {
		for (int ms = 10; ms <= 560; ms += 110) {
			int16_t *mic = echo_of(speaker, MS_TO_TICKS(ms));
			double fall = clean(options[i], mic, speaker);

			print_message("# echo after %d ms falls by %.0f dB\n", ms, fall);
			assert_true(fall >= 20);
			free(mic);
		}
	}
	free(speaker);
}

static void echo_is_learnt_again_after_forgetting(void **state)
{
	struct cleanup *cleanup =
		cleanup_create(NARROW_RATE, &(struct cleanup_options){ true, true, true });
	int16_t *speaker = recording_load("woman", LENGTH);

	(void)state;
	for (int call = 0; call < 3; call++) {
		int16_t *mic = echo_of(speaker, MS_TO_TICKS(20 + 40 * call));
		double before = recording_level(mic + HALF, HALF);

		process(cleanup, mic, speaker, LENGTH);
		assert_true(before - recording_level(mic + HALF, HALF) >= 20);
		cleanup_forget(cleanup);
		free(mic);
	}
	cleanup_destroy(cleanup);
	free(speaker);
}

static void speech_over_the_echo_is_kept(void **state)
{
	int16_t *speaker = recording_load("woman", LENGTH), *near = recording_load("man", HALF);
	int16_t *mic = echo_of(speaker, MS_TO_TICKS(50));

	(void)state;
	for (int i = 0; i < HALF; i++)
		mic[HALF + i] = saturate16(mic[HALF + i] + near[i]);
	clean((struct cleanup_options){ .echo = true }, mic, speaker);
	assert_float_equal(recording_level(mic + HALF, HALF), recording_level(near, HALF), 4);
	free(speaker);
	free(near);
	free(mic);
}

static void noise_falls_only_when_asked(void **state)
{
	static int16_t mic[LENGTH];

	(void)state;
	add_noise(mic, 500);
	assert_true(clean((struct cleanup_options){ .echo = true }, mic, silence) < 2);
	assert_true(clean((struct cleanup_options){ .denoise = true }, mic, silence) > 10);
}

static void quiet_and_loud_talkers_come_out_alike(void **state)
{
	int16_t *loud = recording_load("woman", LENGTH);
	static int16_t quiet[LENGTH];
	int clipped = 0;

	(void)state;
	for (int i = 0; i < LENGTH; i++)
		quiet[i] = loud[i] / 8;
	assert_true(clean((struct cleanup_options){ .denoise = true }, quiet, silence) >= 0);
	clean((struct cleanup_options){ .gain = true }, quiet, silence);
	clean((struct cleanup_options){ .gain = true }, loud, silence);
	assert_float_equal(recording_level(quiet + HALF, HALF), recording_level(loud + HALF, HALF),
			   4);
	for (int i = 0; i < LENGTH; i++)
		clipped += abs(loud[i]) >= INT16_MAX;
	assert_in_range(clipped, 0, LENGTH / 10000);
	free(loud);
}

static void the_delay_is_one_block_or_none(void **state)
{
	static int16_t mic[LENGTH], copy[LENGTH];
	int peak = 0;

	(void)state;
	mic[HALF] = copy[HALF] = 20000;
	clean((struct cleanup_options){ 0 }, mic, silence);
	assert_memory_equal(mic, copy, sizeof(mic));
	clean((struct cleanup_options){ true, true, true }, mic, silence);
	for (int i = 0; i < LENGTH; i++)
		if (abs(mic[i]) > abs(mic[peak]))
			peak = i;
	assert_int_equal(peak, HALF + BLOCK);
}

static void nothing_is_heard_after_forgetting(void **state)
{
	struct cleanup *cleanup =
		cleanup_create(NARROW_RATE, &(struct cleanup_options){ true, true, true });
	int16_t *mic = recording_load("short", 3200), after[2 * BLOCK] = { 0 };

	(void)state;
	process(cleanup, mic, silence, 3200);
	cleanup_forget(cleanup);
	process(cleanup, after, silence, ARRAY_SIZE(after));
	assert_memory_equal(after, silence, sizeof(after));
	cleanup_destroy(cleanup);
	free(mic);
}

/* Returns the number of bytes printed while a shrill tone's echo comes and goes. */
static long printed_as_the_echo_vanishes(bool quiet)
{
	static int16_t speaker[LENGTH], mic[LENGTH];
	FILE *real_stderr = stderr, *printed = tmpfile();
	long size;

	for (int i = 0; i < LENGTH; i++) {
		speaker[i] = i % 2 ? INT16_MAX : -INT16_MAX;
		mic[i] = i < HALF ? speaker[i] / 2 : 0;
	}
	stderr = printed;
	if (quiet)
		quiet_libraries();
	clean((struct cleanup_options){ .echo = true }, mic, speaker);
	fputs("dov\n", stderr);
	if (quiet)
		fclose(stderr);
	stderr = real_stderr;
	size = ftell(printed);
	fclose(printed);
	return size;
}

static void the_cancellers_warnings_are_kept_off_standard_error(void **state)
{
	(void)state;
	assert_true(printed_as_the_echo_vanishes(false) > 100);
	assert_int_equal(printed_as_the_echo_vanishes(true), strlen("dov\n"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(echo_falls_by_20_db),
		cmocka_unit_test(echo_is_learnt_again_after_forgetting),
		cmocka_unit_test(speech_over_the_echo_is_kept),
		cmocka_unit_test(noise_falls_only_when_asked),
		cmocka_unit_test(quiet_and_loud_talkers_come_out_alike),
		cmocka_unit_test(the_delay_is_one_block_or_none),
		cmocka_unit_test(nothing_is_heard_after_forgetting),
		cmocka_unit_test(the_cancellers_warnings_are_kept_off_standard_error),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
