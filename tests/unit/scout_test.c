// SPDX-License-Identifier: GPL-2.0-or-later
/* The search for an opening at a wrong speed, and the cheap tests that keep it idle. */
#include <speex/speex_resampler.h>
#include <stdlib.h>
#include <string.h>

#include "message/opening.h"
#include "message/scout.h"
#include "message/spot_header.h"
#include "message/spot_tune.h"
#include "unit/recording.h"
#include "unit/unit.h"

#define SECOND NARROW_RATE
#define FRAME MESSAGE_OPENING_FRAME_TICKS
#define TALK (6 * SECOND)
#define LENGTH (10 * SECOND)

static int16_t line[LENGTH];

/* Talk, the last @count frames of an opening, and then the training, all @ppm too long. */
static void record(enum mode_id mode, int count, int ppm)
{
	uint8_t frames[MESSAGE_OPENING_FRAMES][OPENING_FRAME_BYTES], bytes[MODE_MAX_FRAME_BYTES];
	SpeexResamplerState *resampler = speex_resampler_init(1, 1000000, 1000000 + ppm, 8, NULL);
	int16_t *sent = recording_load("man", LENGTH), *at = sent + TALK + unit_below(FRAME);
	spx_uint32_t taken = LENGTH, made = LENGTH;
	struct link_tx *tx = link_tx_create();
	struct opening opening;

	unit_fill(&opening, sizeof(opening));
	opening_to_frames(&opening, frames);
	for (int i = MESSAGE_OPENING_FRAMES - count; i < MESSAGE_OPENING_FRAMES; i++, at += FRAME)
		link_tx_frame(tx, message_opening_mode(mode), frames[i], at);
	for (uint32_t left = message_frames(mode, MESSAGE_TRAINING_TICKS); left; left--) {
		unit_fill(bytes, sizeof(bytes));
		link_tx_frame(tx, mode, bytes, at);
		at += mode_get(mode)->frame_ticks;
	}
	memset(line, 0, sizeof(line));
	speex_resampler_process_int(resampler, 0, sent, &taken, line, &made);
	speex_resampler_destroy(resampler);
	link_tx_destroy(tx);
	free(sent);
}

static void assert_found(int least_ppm, int most_ppm)
{
	struct scout *scout = scout_create();
	int found[SCOUT_GUESSES];

	for (size_t at = 0, count; at < LENGTH; at += count) {
		count = unit_below(500);
		count = MIN(count, LENGTH - at);
		scout_push(scout, line + at, count);
	}
	assert_true(scout_result(scout, found));
	assert_in_range(found[0] - least_ppm, 0, most_ppm - least_ppm);
	scout_destroy(scout);
}

static void an_opening_gives_its_speed(void **state)
{
	(void)state;
	for (int ppm = -MESSAGE_MAX_CLOCK_PPM; ppm <= MESSAGE_MAX_CLOCK_PPM; ppm += 5000) {
		record(MODE_3200, MESSAGE_OPENING_FRAMES, ppm);
		assert_found(ppm - 150, ppm + 150);
		record(MODE_1200_VOICED, MESSAGE_OPENING_FRAMES, ppm);
		assert_found(ppm - 150, ppm + 150);
	}
}

static void two_frames_of_it_are_found_behind_talk(void **state)
{
	(void)state;
	for (int ppm = -MESSAGE_MAX_CLOCK_PPM; ppm <= MESSAGE_MAX_CLOCK_PPM; ppm += 5000) {
		record(MODE_3200, 2, ppm);
		/* The link itself follows mode 700 when it is up to 1.25 % fast. */
		assert_found(ppm - 1000, ppm + 12500);
		record(MODE_700_VOICED, 2, ppm);
		assert_found(ppm - 1000, ppm + 1000);
	}
}

/* Takes over @sound. A header wakes two receivers for a third of a second, and a tune wakes all. */
static void assert_quiet(int16_t *sound, int seconds)
{
	struct link_tx *tx = link_tx_create();
	struct header_spotter headers;
	struct tune_spotter tune;
	int spotted = 0, ppm;

	header_spotter_init(&headers, tx);
	tune_spotter_init(&tune, tx);
	for (int at = 0; at < seconds * SECOND; at += SPOT_TUNE_BLOCK) {
		spotted += header_spotter_push(&headers, sound + at, SPOT_TUNE_BLOCK, &ppm);
		assert_false(tune_spotter_push(&tune, sound + at));
	}
	assert_in_range(spotted, 0, seconds / 4);
	link_tx_destroy(tx);
	free(sound);
}

static void speech_and_noise_leave_the_receivers_asleep(void **state)
{
	int16_t *noise = calloc(20 * SECOND, sizeof(*noise));

	(void)state;
	unit_fill(noise, 20 * SECOND * sizeof(*noise));
	assert_quiet(noise, 20);
	assert_quiet(recording_load("woman", 100 * SECOND), 100);
	assert_quiet(recording_load("man", 24 * SECOND), 24);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_opening_gives_its_speed),
		cmocka_unit_test(two_frames_of_it_are_found_behind_talk),
		cmocka_unit_test(speech_and_noise_leave_the_receivers_asleep),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
