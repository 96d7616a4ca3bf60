// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "voice/limits.h"
#include "voice/locked.h"
#include "voice/playback.h"
#include "voice/playout.h"
#include "voice/speech.h"

/* Opus would go on with comfort noise for ever. After this long, play-out fades it. */
#define MAX_GUESS_MS 120

struct playback {
	int rate;
	struct speech *speech;
	struct playout *playout;

	/* Times are the sender's, a longest frame later, so that no frame starts before 0. */
	struct {
		uint64_t end_ms; /* of the latest frame */
		int guessed_ms; /* what the decoder has made up since */
		int16_t samples[VOICE_ROOM(VOICE_MAX_FRAME_MS)];
	} decoded;
};

struct playback *playback_create(int rate)
{
	struct playback *playback = locked_alloc(sizeof(*playback));

	if (!playback)
		return NULL;
	playback->rate = rate;
	playback->speech = speech_create(rate);
	playback->playout = playout_create(rate);
	if (!playback->speech || !playback->playout) {
		playback_destroy(playback);
		return NULL;
	}
	return playback;
}

void playback_destroy(struct playback *playback)
{
	if (!playback)
		return;
	speech_destroy(playback->speech);
	playout_destroy(playback->playout);
	locked_free(playback, sizeof(*playback));
}

void playback_forget(struct playback *playback)
{
	explicit_bzero(&playback->decoded, sizeof(playback->decoded));
	speech_forget(playback->speech);
	playout_forget(playback->playout);
}

/* Has the decoder make up the next piece of speech. Returns false if it cannot. */
static bool guess(struct playback *playback)
{
	const size_t count = MS_TO_SAMPLES(SPEECH_CONCEAL_MS, playback->rate);

	if (playback->decoded.guessed_ms >= MAX_GUESS_MS ||
	    !speech_conceal(playback->speech, playback->decoded.samples, count))
		return false;
	playout_put_guess(playback->playout, playback->decoded.samples, count);
	playback->decoded.guessed_ms += SPEECH_CONCEAL_MS;
	return true;
}

static void bridge_gap(struct playback *playback, uint64_t gap_ms)
{
	while ((uint64_t)playback->decoded.guessed_ms < gap_ms && guess(playback))
		;
	speech_note_gap(playback->speech);
}

/* Opus goes on with the background's noise. */
static void fill_pause(struct playback *playback, size_t count)
{
	if (!speech_conceal(playback->speech, playback->decoded.samples, count))
		memset(playback->decoded.samples, 0, count * sizeof(int16_t));
	speech_note_gap(playback->speech);
}

void playback_put(struct playback *playback, uint64_t end_ms, int bit_rate, int ms,
		  const uint8_t *bytes)
{
	const uint64_t start_ms = end_ms + VOICE_MAX_FRAME_MS - ms;
	struct playout_frame frame = {
		.time = MS_TO_SAMPLES(start_ms, playback->rate),
		.samples = playback->decoded.samples,
		.count = MS_TO_SAMPLES(ms, playback->rate),
	};

	if (start_ms + ms <= playback->decoded.end_ms)
		return;
	if (start_ms > playback->decoded.end_ms)
		bridge_gap(playback, start_ms - playback->decoded.end_ms);
	if (bit_rate)
		frame.blank = speech_decode(playback->speech, bit_rate, bytes,
					    playback->decoded.samples, frame.count);
	else
		fill_pause(playback, frame.count);
	playout_put(playback->playout, &frame);
	playback->decoded.end_ms = start_ms + ms;
	playback->decoded.guessed_ms = 0;
}

void playback_get(struct playback *playback, int16_t *samples)
{
	if (playout_runs_dry(playback->playout))
		guess(playback);
	playout_get(playback->playout, samples);
}
