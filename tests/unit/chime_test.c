// SPDX-License-Identifier: GPL-2.0-or-later
/* The chime, which is meant for echo cancellers. */
#include <stdlib.h>

#include "call/call.h"
#include "call/start/chime.h"
#include "call/start/sine.h"
#include "unit/unit.h"

#define PITCHES 21

static const int rates[] = { NARROW_RATE, LINE_MID_RATE, LINE_MAX_RATE };
static int16_t line[CALL_BLOCK(LINE_MAX_RATE)];

static void make_noise(int rate, int peak)
{
	for (int i = 0; i < CALL_BLOCK(rate); i++)
		line[i] = (int16_t)((int)unit_below(2 * peak + 1) - peak);
}

static void a_chime_is_known_at_any_rate_and_pitch_and_noise_is_not(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		for (uint8_t byte = 0; byte < PITCHES; byte++) {
			struct chime chime = { 0 };

			chime_stir(&chime, &byte, 1);
			for (int block = 0; block < 2; block++)
				chime_send(&chime, line, rates[i], CHIME_MASKED);
			assert_int_equal(chime_classify(line, rates[i]), SOUND_TONE);
		}
		make_noise(rates[i], 4000);
		assert_int_equal(chime_classify(line, rates[i]), SOUND_SIGNAL);
		make_noise(rates[i], 100);
		assert_int_equal(chime_classify(line, rates[i]), SOUND_NONE);
	}
}

static void the_low_tone_is_the_greater_half_of_one_masked_block_in_three(void **state)
{
	(void)state;
	for (int masked = 0; masked < 2; masked++) {
		struct chime chime = { 0 };
		int bare = 0;

		for (int block = 0; block < 30; block++) {
			chime_send(&chime, line, LINE_MAX_RATE, masked ? CHIME_MASKED : CHIME_BARE);
			bare += 2 * sine_energy(line, LINE_MAX_RATE, 300) >
				block_energy(line, LINE_MAX_RATE);
		}
		assert_int_equal(bare, masked ? 10 : 30);
	}
}

/* The frame is at its peak at each block's edge, where a tone is at 0. */
static void a_chime_comes_and_goes_without_a_click(void **state)
{
	const struct sine frame = { 1000, 5000 };
	struct chime chime = { 0 };

	(void)state;
	for (int block = 0; block < 12; block++) {
		const int16_t before = line[ARRAY_SIZE(line) - 1];

		for (size_t i = 0; i < ARRAY_SIZE(line); i++)
			line[i] = (int16_t)sine_at(frame, (int)i + 12, LINE_MAX_RATE);
		chime_send(&chime, line, LINE_MAX_RATE, block % 4 > 1 ? CHIME_BARE : CHIME_NONE);
		if (block)
			assert_in_range(abs(line[0] - before), 0, 300);
	}
}

static void the_frames_before_the_first_chime_pick_its_pitch(void **state)
{
	static const uint8_t bytes[] = { 200, 5, 1 };
	struct chime chime = { 0 };

	(void)state;
	for (int again = 0; again < 2; again++) {
		chime_stir(&chime, bytes, sizeof(bytes));
		chime_send(&chime, line, LINE_MID_RATE, CHIME_MASKED);
		assert_true(2 * sine_energy(line, LINE_MID_RATE, 4500 + 100 * (206 % PITCHES)) >
			    block_energy(line, LINE_MID_RATE));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_chime_is_known_at_any_rate_and_pitch_and_noise_is_not),
		cmocka_unit_test(the_low_tone_is_the_greater_half_of_one_masked_block_in_three),
		cmocka_unit_test(a_chime_comes_and_goes_without_a_click),
		cmocka_unit_test(the_frames_before_the_first_chime_pick_its_pitch),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
