// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "voice/capture.h"
#include "voice/locked.h"
#include "voice/pause.h"
#include "voice/speech.h"

/*
 * Nothing needs the microphone before the next frame, so clean-up waits for several blocks. It then
 * fetches its tables into the cache once for all of them.
 */
#define BATCH_BLOCKS 4

struct capture {
	int rate;
	struct cleanup *cleanup;
	struct speech *speech;

	struct {
		int16_t said[VOICE_ROOM(VOICE_MAX_FRAME_MS)]; /* the latest last */
		int16_t speaker[BATCH_BLOCKS][VOICE_ROOM(VOICE_BLOCK_MS)];
		int batched; /* the blocks at the end of @said that are not yet clean */
		struct pause pause;
	} sound;
};

struct capture *capture_create(int rate, const struct cleanup_options *options)
{
	struct capture *capture = locked_alloc(sizeof(*capture));

	if (!capture)
		return NULL;
	capture->rate = rate;
	capture->cleanup = cleanup_create(rate, options);
	capture->speech = speech_create(rate);
	if (!capture->cleanup || !capture->speech) {
		capture_destroy(capture);
		return NULL;
	}
	return capture;
}

void capture_destroy(struct capture *capture)
{
	if (!capture)
		return;
	cleanup_destroy(capture->cleanup);
	speech_destroy(capture->speech);
	locked_free(capture, sizeof(*capture));
}

void capture_forget(struct capture *capture)
{
	explicit_bzero(&capture->sound, sizeof(capture->sound));
	cleanup_forget(capture->cleanup);
	speech_forget(capture->speech);
}

void capture_set_echo_delay(struct capture *capture, int ms)
{
	cleanup_set_echo_delay(capture->cleanup, ms);
}

/* Where the latest @ms of speech begin. */
static int16_t *latest(struct capture *capture, int ms)
{
	return capture->sound.said + MS_TO_SAMPLES(VOICE_MAX_FRAME_MS - ms, capture->rate);
}

static void finish_batch(struct capture *capture)
{
	const int blocks = capture->sound.batched;

	for (int i = 0; i < blocks; i++) {
		int16_t *block = latest(capture, (blocks - i) * VOICE_BLOCK_MS);

		cleanup_process(capture->cleanup, block, capture->sound.speaker[i]);
		pause_add(&capture->sound.pause, block,
			  MS_TO_SAMPLES(VOICE_BLOCK_MS, capture->rate));
	}
	capture->sound.batched = 0;
}

void capture_add(struct capture *capture, const int16_t *mic, const int16_t *speaker)
{
	const size_t block = MS_TO_SAMPLES(VOICE_BLOCK_MS, capture->rate);
	int16_t *said = capture->sound.said, *last = latest(capture, VOICE_BLOCK_MS);

	if (!mic || capture->sound.batched == BATCH_BLOCKS)
		finish_batch(capture);
	memmove(said, said + block, (last - said) * sizeof(*said));
	if (!mic) {
		memset(last, 0, block * sizeof(*last));
		cleanup_process(capture->cleanup, NULL, speaker);
		pause_add(&capture->sound.pause, last, (int)block);
		return;
	}
	memcpy(last, mic, block * sizeof(*mic));
	memcpy(capture->sound.speaker[capture->sound.batched++], speaker, block * sizeof(*speaker));
}

void capture_encode(struct capture *capture, int bit_rate, int ms, uint8_t *bytes)
{
	finish_batch(capture);
	speech_set_thrifty(capture->speech, cleanup_has_echo(capture->cleanup));
	speech_encode(capture->speech, bit_rate, latest(capture, ms),
		      MS_TO_SAMPLES(ms, capture->rate), bytes);
}

bool capture_was_pause(const struct capture *capture, int ms)
{
	return pause_covers(&capture->sound.pause, ms);
}
