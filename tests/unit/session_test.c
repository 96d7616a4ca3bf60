// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "call/session.h"
#include "unit/recording.h"
#include "unit/unit.h"
#include "voice/cleanup.h"
#include "voice/speech.h"

#define LENGTH MS_TO_TICKS(4000)
#define ECHO_DELAY MS_TO_TICKS(30)

static void keep_payload(void *owner, const struct call_frame *frame)
{
	memcpy(owner, frame->payload, mode_get(frame->mode)->payload_bytes);
}

/* The reference cleans each block as it comes, and puts silence where the microphone is shut. */
static void compare_with_reference(enum mode_id id, const int16_t *speech, const int16_t *speaker)
{
	uint8_t sent[MODE_MAX_PAYLOAD_BYTES], expected[MODE_MAX_PAYLOAD_BYTES];
	const struct call_config config = { .mode = id,
					    .voice_rate = NARROW_RATE,
					    .echo_cancel = true,
					    .denoise = true,
					    .gain_control = true,
					    .owner = sent,
					    .observe = keep_payload };
	const struct mode *mode = mode_get(id);
	struct cleanup *cleanup =
		cleanup_create(NARROW_RATE, &(struct cleanup_options){ true, true, true });
	struct session *session = session_create(&config);
	struct speech *codec = speech_create(NARROW_RATE);
	static int16_t clean[LENGTH];
	/* The handshake's last frames can hold up the first one of speech by any time. */
	int due = mode->frame_ticks + (int)unit_below(20) * CALL_BLOCK_TICKS;
	bool open = true;

	memset(clean, 0, sizeof(clean));
	session_start(session, &(struct handshake_result){ .modes = MODES_NUMBERED });
	for (int at = 0; at < LENGTH; at += CALL_BLOCK_TICKS) {
		uint8_t frame[MODE_MAX_FRAME_BYTES];

		open ^= !unit_below(open ? 50 : 5);
		for (int i = at; open && i < at + CALL_BLOCK_TICKS; i++)
			clean[i] = (int16_t)(speech[i] / 2 + speaker[MAX(i - ECHO_DELAY, 0)] / 4);
		session_capture(session, open ? clean + at : NULL, speaker + at);
		cleanup_process(cleanup, open ? clean + at : NULL, speaker + at);
		if (at + CALL_BLOCK_TICKS < due)
			continue;

		assert_true(session_next_frame(session, id, 0, frame));
		speech_encode(codec, mode->speech_rate, clean + due - mode->frame_ticks,
			      mode->frame_ticks, expected);
		assert_memory_equal(sent, expected, mode->payload_bytes);
		due += mode->frame_ticks;
	}
	speech_destroy(codec);
	session_destroy(session);
	cleanup_destroy(cleanup);
}

static void frames_hold_the_cleaned_speech_up_to_the_latest_block(void **state)
{
	int16_t *speech = recording_load("man", LENGTH);
	int16_t *speaker = recording_load("woman", LENGTH);

	(void)state;
	assert_int_equal(crypto_init(), 0);
	for (int id = 0; id < NARROW_MODE_COUNT; id++)
		compare_with_reference(id, speech, speaker);
	free(speaker);
	free(speech);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(frames_hold_the_cleaned_speech_up_to_the_latest_block),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
