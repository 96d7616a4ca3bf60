// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <string.h>

#include "link/mode.h"
#include "unit/recording.h"
#include "unit/unit.h"
#include "voice/tone.h"

#define LENGTH MS_TO_TICKS(5000)
#define SHORT MS_TO_TICKS(600)

static void render(enum tone_id id, int16_t *samples)
{
	struct tone tone = { 0 };

	memset(samples, 0, LENGTH * sizeof(*samples));
	tone_start(&tone, id);
	tone_mix(&tone, samples, LENGTH, NARROW_RATE);
}

static double dot(const int16_t *a, const int16_t *b)
{
	double sum = 0;

	for (int i = 0; i < SHORT; i++)
		sum += a[i] * b[i];
	return sum;
}

static void tones_are_short_and_unlike_each_other(void **state)
{
	static int16_t a[LENGTH], b[LENGTH];

	(void)state;
	for (int id = TONE_NONE + 1; id < TONE_COUNT; id++) {
		render(id, a);
		assert_true(recording_level(a, SHORT) > 50);
		assert_true(recording_level(a + SHORT, NARROW_RATE) == 0);
		for (int other = id + 1; other < TONE_COUNT; other++) {
			render(other, b);
			assert_true(fabs(dot(a, b)) < 0.2 * sqrt(dot(a, a) * dot(b, b)));
		}
	}
}

static void only_the_tones_of_lasting_states_repeat(void **state)
{
	static int16_t samples[LENGTH];

	(void)state;
	for (int id = TONE_NONE; id < TONE_COUNT; id++) {
		render(id, samples);
		assert_int_equal(recording_level(samples + SHORT, LENGTH - SHORT) > 0,
				 id == TONE_CALLING || id == TONE_LOST || id == TONE_CLEAR);
	}
}

static void a_warning_is_never_cut_short(void **state)
{
	static int16_t alone[LENGTH], samples[LENGTH];
	struct tone tone = { 0 };

	(void)state;
	render(TONE_CHANGED_PEER, alone);
	tone_start(&tone, TONE_CHANGED_PEER);
	tone_start(&tone, TONE_NONE);
	tone_mix(&tone, samples, 100, NARROW_RATE);
	tone_start(&tone, TONE_LOST);
	tone_mix(&tone, samples + 100, LENGTH - 100, NARROW_RATE);
	assert_memory_equal(samples, alone, SHORT * sizeof(*samples));
	assert_true(recording_level(samples + SHORT, SHORT) > 50);
}

static void a_stopped_tone_ends_its_note_and_no_more(void **state)
{
	static int16_t alone[LENGTH], samples[LENGTH];
	const int note = MS_TO_TICKS(150);
	struct tone tone = { 0 };

	(void)state;
	render(TONE_LOST, alone);
	tone_start(&tone, TONE_LOST);
	tone_mix(&tone, samples, note / 2, NARROW_RATE);
	tone_start(&tone, TONE_NONE);
	tone_mix(&tone, samples + note / 2, LENGTH - note / 2, NARROW_RATE);
	assert_memory_equal(samples, alone, note * sizeof(*samples));
	assert_true(recording_steepest(samples + note - 3, LENGTH - note) < 200);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(tones_are_short_and_unlike_each_other),
		cmocka_unit_test(only_the_tones_of_lasting_states_repeat),
		cmocka_unit_test(a_warning_is_never_cut_short),
		cmocka_unit_test(a_stopped_tone_ends_its_note_and_no_more),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
