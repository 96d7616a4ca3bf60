// SPDX-License-Identifier: GPL-2.0-or-later
#include <codec2/codec2.h>
#include <opus/opus.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "link/mode.h"
#include "unit/recording.h"
#include "unit/unit.h"
#include "voice/speech.h"

#define LENGTH MS_TO_TICKS(9600)
#define SLICE MS_TO_TICKS(20)
/* Speech in the recording is up to 79 dB. */
#define LOUD_DB 64

static void code_frame(struct speech *speech, const struct mode *mode, const int16_t *said,
		       int16_t *heard)
{
	uint8_t bytes[MODE_MAX_PAYLOAD_BYTES];

	speech_encode(speech, mode->speech_rate, said, mode->frame_ticks, bytes);
	speech_decode(speech, mode->speech_rate, bytes, heard, mode->frame_ticks);
}

static void frames_of_28_bits_are_packed_without_padding(void **state)
{
	int16_t *said = recording_load("woman", LENGTH), zeros[320] = { 0 };
	struct CODEC2 *reference = codec2_create(CODEC2_MODE_700C);
	struct speech *speech = speech_create(NARROW_RATE);
	uint8_t ours[7], a[4], b[4];

	(void)state;
	for (int i = 0; i < 8; i++)
		codec2_encode(reference, a, zeros);
	for (size_t at = 0; at < LENGTH; at += 640) {
		speech_encode(speech, 700, said + at, 640, ours);
		codec2_encode(reference, a, said + at);
		codec2_encode(reference, b, said + at + 320);
		assert_memory_equal(ours, a, 3);
		assert_int_equal(ours[3], (a[3] & 0xf0) | b[0] >> 4);
		for (int i = 0; i < 3; i++)
			assert_int_equal(ours[4 + i], (b[i] << 4 | b[i + 1] >> 4) & 0xff);
	}
	codec2_destroy(reference);
	speech_destroy(speech);
	free(said);
}

static void speech_keeps_its_loudness_through_changes_of_rate(void **state)
{
	const size_t turn = MS_TO_TICKS(960);
	int16_t *said = recording_load("woman", LENGTH);
	struct speech *speech = speech_create(NARROW_RATE);
	static int16_t heard[LENGTH], unchanged[LENGTH];

	(void)state;
	for (size_t at = 0; at < LENGTH;) {
		const struct mode *mode = mode_get(at / turn % NARROW_MODE_COUNT);

		code_frame(speech, mode, said + at, heard + at);
		at += mode->frame_ticks;
	}
	for (int id = 0; id < NARROW_MODE_COUNT; id++) {
		for (size_t at = 0; at < LENGTH; at += mode_get(id)->frame_ticks)
			code_frame(speech, mode_get(id), said + at, unchanged + at);
		assert_float_equal(recording_level(unchanged, LENGTH),
				   recording_level(said, LENGTH), 5);
		for (size_t at = id * turn; at < LENGTH; at += NARROW_MODE_COUNT * turn)
			assert_float_equal(recording_level(heard + at, turn),
					   recording_level(unchanged + at, turn), 3);
	}
	speech_destroy(speech);
	free(said);
}

static void old_speech_does_not_come_back(void **state)
{
	static const int16_t zeros[MODE_MAX_FRAME_TICKS];
	int16_t *said = recording_load("short", NARROW_RATE), heard[MODE_MAX_FRAME_TICKS];
	struct speech *speech = speech_create(NARROW_RATE);

	(void)state;
	for (int round = 0; round < 8; round++) {
		const struct mode *mode = mode_get(round % 4);

		code_frame(speech, mode, said + 3000 - 2 * mode->frame_ticks, heard);
		code_frame(speech, mode, said + 3000 - mode->frame_ticks, heard);
		assert_true(recording_level(heard, mode->frame_ticks) > 50);
		if (round < 4)
			speech_forget(speech);
		else
			code_frame(speech, mode_get((round + 1) % 4), zeros, heard);
		code_frame(speech, mode, zeros, heard);
		assert_true(recording_level(heard, mode->frame_ticks) < 35);
	}
	speech_destroy(speech);
	free(said);
}

/* Counts the loud slices that lost frames have made over 12 dB louder than they should be. */
static int count_squawks(const struct mode *mode, bool note_gaps)
{
	int16_t right[MODE_MAX_FRAME_TICKS], heard[MODE_MAX_FRAME_TICKS];
	struct speech *whole = speech_create(NARROW_RATE), *lossy = speech_create(NARROW_RATE);
	int16_t *said = recording_load("woman", 3 * LENGTH);
	int count = mode->frame_ticks, squawks = 0;
	uint8_t bytes[MODE_MAX_PAYLOAD_BYTES];

	for (int at = 0; at < 3 * LENGTH; at += count) {
		speech_encode(whole, mode->speech_rate, said + at, count, bytes);
		speech_decode(whole, mode->speech_rate, bytes, right, count);
		if (at / count % 9 == 8) {
			if (note_gaps)
				speech_note_gap(lossy);
			continue;
		}
		speech_decode(lossy, mode->speech_rate, bytes, heard, count);
		for (int i = 0; i < count; i += SLICE)
			squawks += recording_level(heard + i, SLICE) >
				   MAX(LOUD_DB, recording_level(right + i, SLICE) + 12);
	}
	speech_destroy(whole);
	speech_destroy(lossy);
	free(said);
	return squawks;
}

static void lost_frames_cause_no_squawk(void **state)
{
	(void)state;
	assert_true(count_squawks(mode_get(MODE_1200), false) > 0);
	for (int id = MODE_700; id <= MODE_3200; id++)
		assert_int_equal(count_squawks(mode_get(id), true), 0);
}

#define WIDE_RATE 16000
#define OPUS_FRAME (WIDE_RATE / 25)

static double loudest(const int16_t *samples, int count)
{
	double level = 0;

	for (int i = 0; i < count; i += OPUS_FRAME / 4)
		level = MAX(level, recording_level(samples + i, OPUS_FRAME / 4));
	return level;
}

/* Left to itself, Opus makes several in this time. */
static void opus_at_6000_makes_no_loud_burst(void **state)
{
	const int length = 60 * WIDE_RATE;
	struct speech *speech = speech_create(WIDE_RATE);
	int16_t *said = recording_load_wide(length), heard[OPUS_FRAME];
	uint8_t bytes[MODE_MAX_PAYLOAD_BYTES];

	(void)state;
	for (int at = OPUS_FRAME; at < length; at += OPUS_FRAME) {
		const double near = loudest(said + at - OPUS_FRAME, 2 * OPUS_FRAME);

		speech_encode(speech, 6000, said + at, OPUS_FRAME, bytes);
		speech_decode(speech, 6000, bytes, heard, OPUS_FRAME);
		assert_true(loudest(heard, OPUS_FRAME) < MAX(LOUD_DB, near + 3.5));
	}
	speech_destroy(speech);
	free(said);
}

/* libopus 1.5 turns its networks on at that complexity. An older one refuses it, and has none. */
static void opus_conceals_as_well_as_its_library_can(void **state)
{
	const int bit_rate = 12000, size = bit_rate / 8 / 25, frames = 50;
	struct speech *speech = speech_create(WIDE_RATE);
	OpusDecoder *best = opus_decoder_create(WIDE_RATE, 1, NULL);
	int16_t *said = recording_load_wide(frames * OPUS_FRAME);
	int16_t heard[OPUS_FRAME], expected[OPUS_FRAME];
	uint8_t bytes[MODE_MAX_PAYLOAD_BYTES];

	(void)state;
	opus_decoder_ctl(best, OPUS_SET_COMPLEXITY(6));
	for (int i = 0; i < frames; i++) {
		const bool lost = i % 10 == 9;

		speech_encode(speech, bit_rate, said + i * OPUS_FRAME, OPUS_FRAME, bytes);
		if (lost)
			assert_true(speech_conceal(speech, heard, OPUS_FRAME));
		else
			speech_decode(speech, bit_rate, bytes, heard, OPUS_FRAME);
		assert_int_equal(
			opus_decode(best, lost ? NULL : bytes, size, expected, OPUS_FRAME, 0),
			OPUS_FRAME);
		assert_memory_equal(heard, expected, sizeof(heard));
	}
	opus_decoder_destroy(best);
	speech_destroy(speech);
	free(said);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(frames_of_28_bits_are_packed_without_padding),
		cmocka_unit_test(speech_keeps_its_loudness_through_changes_of_rate),
		cmocka_unit_test(old_speech_does_not_come_back),
		cmocka_unit_test(lost_frames_cause_no_squawk),
		cmocka_unit_test(opus_at_6000_makes_no_loud_burst),
		cmocka_unit_test(opus_conceals_as_well_as_its_library_can),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
