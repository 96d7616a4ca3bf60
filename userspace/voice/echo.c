// SPDX-License-Identifier: GPL-2.0-or-later
#include <speex/speex_echo.h>
#include <stdlib.h>
#include <string.h>

#include "voice/echo.h"
#include "voice/echo_finder.h"
#include "voice/locked.h"

#define TAIL_MS 160
/* Where in the filter an echo is put, and how far it may then wander. The rest is for the room. */
#define LEAD_MS 30
#define MIN_LEAD_MS 10
#define MAX_LEAD_MS 70

#define HELD_BLOCKS (ECHO_MAX_DELAY_MS / VOICE_BLOCK_MS)

struct echo {
	int rate;
	SpeexEchoState *speex;
	SpeexPreprocessState *preprocess;
	bool running;
	int hold_ms; /* by which the speaker's sound is held back */
	int reported_ms; /* the devices' delay, when it was last acted on */

	struct {
		struct echo_finder finder;
		int16_t speaker[HELD_BLOCKS][VOICE_ROOM(VOICE_BLOCK_MS)]; /* a ring */
		int newest;
		int16_t mic[VOICE_ROOM(VOICE_BLOCK_MS)];
	} sound;
};

struct echo *echo_create(int rate, SpeexPreprocessState *preprocess)
{
	struct echo *echo = locked_alloc(sizeof(*echo));
	spx_int32_t speex_rate = rate;

	if (!echo)
		return NULL;
	echo->rate = rate;
	echo->speex = speex_echo_state_init(MS_TO_SAMPLES(VOICE_BLOCK_MS, rate),
					    MS_TO_SAMPLES(TAIL_MS, rate));
	if (!echo->speex) {
		echo_destroy(echo);
		return NULL;
	}
	speex_echo_ctl(echo->speex, SPEEX_ECHO_SET_SAMPLING_RATE, &speex_rate);
	echo->preprocess = preprocess;
	return echo;
}

void echo_destroy(struct echo *echo)
{
	if (echo && echo->speex)
		speex_echo_state_destroy(echo->speex);
	locked_free(echo, sizeof(*echo));
}

/* A move costs all that the filter has learnt, so it stays if it can. */
static void aim(struct echo *echo, int delay_ms)
{
	const int lead = delay_ms - echo->hold_ms;

	if ((lead >= MIN_LEAD_MS || !echo->hold_ms) && lead <= MAX_LEAD_MS)
		return;
	echo->hold_ms = MAX(delay_ms - LEAD_MS, 0);
	speex_echo_state_reset(echo->speex);
}

void echo_set_delay(struct echo *echo, int ms)
{
	ms = CLAMP(ms, 0, ECHO_MAX_DELAY_MS) / VOICE_BLOCK_MS * VOICE_BLOCK_MS;
	/* Reports jitter, and must not undo what was found in the sound. */
	if (abs(ms - echo->reported_ms) <= LEAD_MS)
		return;
	echo->reported_ms = ms;
	aim(echo, ms);
	echo_finder_doubt(&echo->sound.finder);
}

/* With no echo, the filter would only cost time, and suppress a little of the speech by mistake. */
static void set_running(struct echo *echo, bool running)
{
	if (running == echo->running)
		return;
	echo->running = running;
	speex_echo_state_reset(echo->speex);
	speex_preprocess_ctl(echo->preprocess, SPEEX_PREPROCESS_SET_ECHO_STATE,
			     running ? echo->speex : NULL);
}

void echo_cancel(struct echo *echo, int16_t *mic, const int16_t *speaker)
{
	const size_t count = MS_TO_SAMPLES(VOICE_BLOCK_MS, echo->rate);
	int found = echo_finder_add(&echo->sound.finder, mic, speaker, count), held;

	echo->sound.newest = (echo->sound.newest + 1) % HELD_BLOCKS;
	memcpy(echo->sound.speaker[echo->sound.newest], speaker, count * sizeof(*speaker));
	if (found != ECHO_NOT_FOUND)
		aim(echo, found);
	set_running(echo, !echo_finder_rules_out(&echo->sound.finder));
	if (!mic || !echo->running)
		return;
	held = (echo->sound.newest + HELD_BLOCKS - echo->hold_ms / VOICE_BLOCK_MS) % HELD_BLOCKS;
	/* The canceller reads its input again after it has written its output. */
	memcpy(echo->sound.mic, mic, count * sizeof(*mic));
	speex_echo_cancellation(echo->speex, echo->sound.mic, echo->sound.speaker[held], mic);
}

bool echo_is_found(const struct echo *echo)
{
	return echo_finder_has_found(&echo->sound.finder);
}

bool echo_may_be_heard(const struct echo *echo)
{
	return echo_finder_suspects(&echo->sound.finder);
}

void echo_forget(struct echo *echo)
{
	explicit_bzero(&echo->sound, sizeof(echo->sound));
	speex_echo_state_reset(echo->speex);
}
