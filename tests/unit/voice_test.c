// SPDX-License-Identifier: GPL-2.0-or-later
/* Speech from capture to playback at 16 kHz, through changes of mode and lost frames. */
#include <math.h>
#include <opus/opus.h>
#include <stdlib.h>
#include <string.h>

#include "link/mode.h"
#include "unit/recording.h"
#include "unit/unit.h"
#include "voice/capture.h"
#include "voice/playback.h"
#include "voice/speech.h"

#define RATE VOICE_MAX_RATE
#define MS(ms) MS_TO_SAMPLES(ms, RATE)
#define BLOCK MS(VOICE_BLOCK_MS)
#define LENGTH MS(4000)
#define OPUS_DELAY 104 /* 6.5 ms */

/* A line without delay: a frame arrives as long after its speech as it lasts. */
struct rig {
	struct capture *capture;
	struct playback *playback;
	const int16_t *said;
	int16_t heard[LENGTH];
	int now_ms;
};

static const int16_t silence[LENGTH];
static const enum mode_id opus_modes[] = { MODE_6000, MODE_7200, MODE_9600, MODE_12000,
					   MODE_16000 };

static int set_up(void **state)
{
	static struct rig rig;

	rig.capture = capture_create(RATE, &(struct cleanup_options){ 0 });
	rig.playback = playback_create(RATE);
	*state = &rig;
	return 0;
}

static int tear_down(void **state)
{
	struct rig *rig = *state;

	capture_destroy(rig->capture);
	playback_destroy(rig->playback);
	return 0;
}

static void restart(struct rig *rig, const int16_t *said)
{
	capture_forget(rig->capture);
	playback_forget(rig->playback);
	rig->said = said;
	rig->now_ms = 0;
}

/* Sends frames for @ms. */
static void carry(struct rig *rig, enum mode_id id, int ms, bool lost)
{
	const struct mode *mode = mode_get(id);
	const int frame_ms = TICKS_TO_MS(mode->frame_ticks);
	uint8_t bytes[MODE_MAX_PAYLOAD_BYTES];

	for (int end = rig->now_ms + ms; rig->now_ms < end;) {
		const int start = rig->now_ms;

		capture_encode(rig->capture, mode->speech_rate, frame_ms, bytes);
		for (; rig->now_ms < start + frame_ms; rig->now_ms += VOICE_BLOCK_MS) {
			capture_add(rig->capture, rig->said + MS(rig->now_ms), silence);
			playback_get(rig->playback, rig->heard + MS(rig->now_ms));
		}
		if (!lost)
			playback_put(rig->playback, start, mode->speech_rate, frame_ms, bytes);
	}
}

static const int16_t *vowel(void)
{
	static int16_t samples[LENGTH];

	for (int i = 0; i < LENGTH; i++) {
		double phase = 2 * M_PI * 131 * i / RATE, sum = 0;

		for (int harmonic = 1; harmonic <= 6; harmonic++)
			sum += sin(harmonic * (phase + harmonic)) / harmonic;
		samples[i] = (int16_t)(5000 * sum);
	}
	return samples;
}

/* The correlation of what was heard between two times with what was said two frames before. */
static double likeness(const struct rig *rig, int from_ms, int to_ms)
{
	const int delay = MS(80) + OPUS_DELAY;
	double product = 0, said_energy = 1, heard_energy = 1;

	for (int i = MS(from_ms); i < MS(to_ms); i++) {
		double said = rig->said[i - delay], heard = rig->heard[i];

		product += said * heard;
		said_energy += said * said;
		heard_energy += heard * heard;
	}
	return product / sqrt(said_energy * heard_energy);
}

/* The longest time after @from_ms in which the vowel was 20 dB down. */
static int longest_gap_ms(const struct rig *rig, int from_ms)
{
	const double floor = recording_level(rig->said, LENGTH) - 20;
	int longest = 0, gap = 0;

	for (int ms = from_ms; ms < rig->now_ms; ms += 5) {
		gap = recording_level(rig->heard + MS(ms), MS(5)) < floor ? gap + 5 : 0;
		longest = MAX(longest, gap);
	}
	return longest;
}

static int steepest_since(const struct rig *rig, int from_ms)
{
	return recording_steepest(rig->heard + MS(from_ms), MS(rig->now_ms - from_ms));
}

static void opus_fills_each_frame_in_its_band_whatever_is_said(void **state)
{
	int16_t *said = recording_load_wide(LENGTH);
	struct speech *speech = speech_create(RATE);

	(void)state;
	memset(said + MS(1000), 0, MS(1000) * sizeof(*said));
	unit_fill(said + MS(2000), MS(400) * sizeof(*said));
	for (int at = 0; at < LENGTH; at += MS(40)) {
		const struct mode *mode = mode_get(opus_modes[unit_below(ARRAY_SIZE(opus_modes))]);
		uint8_t *bytes = test_malloc(mode->payload_bytes);

		speech_encode(speech, mode->speech_rate, said + at, MS(40), bytes);
		assert_int_equal(opus_packet_get_nb_samples(bytes, mode->payload_bytes, RATE),
				 MS(40));
		assert_int_equal(opus_packet_get_bandwidth(bytes),
				 mode->speech_rate <= 9600 ? OPUS_BANDWIDTH_NARROWBAND :
							     OPUS_BANDWIDTH_WIDEBAND);
		test_free(bytes);
	}
	speech_destroy(speech);
	free(said);
}

static void any_bytes_can_be_decoded(void **state)
{
	struct rig *rig = *state;
	uint8_t bytes[MODE_MAX_PAYLOAD_BYTES];
	uint64_t end_ms = 0;

	for (int i = 0; i < 1000; i++) {
		const struct mode *mode = mode_get(unit_below(MODE_COUNT));

		unit_fill(bytes, sizeof(bytes));
		end_ms += 20 * unit_below(10);
		playback_put(rig->playback, end_ms, mode->speech_rate,
			     TICKS_TO_MS(mode->frame_ticks), bytes);
		for (int blocks = unit_below(10); blocks; blocks--)
			playback_get(rig->playback, rig->heard);
	}
	for (int at = 0; at < MS(600); at += BLOCK)
		playback_get(rig->playback, rig->heard);
	assert_memory_equal(rig->heard, silence, BLOCK * sizeof(*silence));
}

static void opus_keeps_the_waveform_and_its_timing_through_loss(void **state)
{
	int16_t *said = recording_load_wide(LENGTH);
	struct rig *rig = *state;

	restart(rig, said);
	for (int frame = 0; frame < LENGTH / MS(40); frame++)
		carry(rig, MODE_16000, 40, frame < 50 && frame % 12 >= 10);
	assert_true(likeness(rig, 2400, 4000) > 0.7);
	free(said);
}

static void opus_conceals_lost_frames_and_then_falls_silent(void **state)
{
	struct rig *rig = *state;

	restart(rig, vowel());
	carry(rig, MODE_9600, 1000, false);
	carry(rig, MODE_9600, 400, true);
	/* Repeating a pitch period would have faded to nothing by now. */
	assert_true(recording_level(rig->heard + MS(1100), MS(40)) >
		    recording_level(rig->said, LENGTH) - 35);
	assert_memory_equal(rig->heard + MS(1240), silence, MS(160) * sizeof(*silence));
}

/* From @usual to @other for @ms and back, which is a change of mode each way, or a trial. */
static void assert_smooth(struct rig *rig, enum mode_id usual, enum mode_id other, int ms,
			  bool lost)
{
	const int longer = MAX(mode_get(usual)->frame_ticks, mode_get(other)->frame_ticks);
	int steepest;

	restart(rig, vowel());
	carry(rig, other, 800, false);
	steepest = steepest_since(rig, 480);
	restart(rig, rig->said);
	carry(rig, usual, 800, false);
	steepest = MAX(steepest, steepest_since(rig, 480));

	carry(rig, other, ms, lost);
	carry(rig, usual, 640, false);
	print_message("# %s, %s for %d ms%s: a gap of %d ms, %d %% as steep\n",
		      mode_get(usual)->name, mode_get(other)->name, ms, lost ? " and lost" : "",
		      longest_gap_ms(rig, 800), 100 * steepest_since(rig, 800) / steepest);
	assert_in_range(steepest_since(rig, 800), 1, 2 * steepest);
	assert_in_range(longest_gap_ms(rig, 800), 0, TICKS_TO_MS(longer) + (lost ? ms : 0));
}

static void a_change_of_mode_makes_no_click_and_no_gap_longer_than_a_frame(void **state)
{
	static const enum mode_id modes[] = { MODE_700, MODE_2400, MODE_3200, MODE_6000,
					      MODE_16000 };

	for (size_t i = 0; i < ARRAY_SIZE(modes); i++)
		for (size_t j = 0; j < i; j++)
			assert_smooth(*state, modes[i], modes[j], 640, false);
	assert_smooth(*state, MODE_6000, MODE_9600, 640, false);
}

static void nor_does_a_trial_beyond_the_frames_that_it_loses(void **state)
{
	for (int lost = 0; lost <= 1; lost++) {
		assert_smooth(*state, MODE_700, MODE_6000, 160, lost);
		assert_smooth(*state, MODE_3200, MODE_9600, 120, lost);
		assert_smooth(*state, MODE_7200, MODE_9600, 80, lost);
		assert_smooth(*state, MODE_9600, MODE_12000, 120, lost);
		assert_smooth(*state, MODE_12000, MODE_3200, 120, lost);
	}
}

static void old_speech_does_not_come_back(void **state)
{
	static const enum mode_id turns[][2] = { { MODE_9600, MODE_3200 },
						 { MODE_3200, MODE_16000 },
						 { MODE_16000, MODE_6000 } };
	struct rig *rig = *state;

	for (size_t i = 0; i < ARRAY_SIZE(turns); i++) {
		restart(rig, vowel());
		carry(rig, turns[i][0], 400, false);
		rig->said = silence;
		carry(rig, turns[i][1], 400, false);
		carry(rig, turns[i][0], 200, false);
		assert_true(recording_level(rig->heard + MS(800), MS(200)) < 35);

		restart(rig, vowel());
		carry(rig, turns[i][0], 400, false);
		restart(rig, silence);
		carry(rig, turns[i][0], 200, false);
		assert_true(recording_level(rig->heard, MS(200)) < 35);
	}
}

int main(void)
{
#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(opus_fills_each_frame_in_its_band_whatever_is_said),
		CASE(any_bytes_can_be_decoded),
		CASE(opus_keeps_the_waveform_and_its_timing_through_loss),
		CASE(opus_conceals_lost_frames_and_then_falls_silent),
		CASE(a_change_of_mode_makes_no_click_and_no_gap_longer_than_a_frame),
		CASE(nor_does_a_trial_beyond_the_frames_that_it_loses),
		CASE(old_speech_does_not_come_back),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
