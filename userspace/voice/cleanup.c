// SPDX-License-Identifier: GPL-2.0-or-later
#include <speex/speex_preprocess.h>
#include <stdlib.h>

#include "voice/cleanup.h"
#include "voice/echo.h"

/* Codec2 models one clean voice, so noise is pushed further down than speexdsp's 15 dB. */
#define NOISE_SUPPRESSION_DB (-20)
#define GAIN_MAX_DB 24
#define GAIN_RISE_DB_PER_SECOND 12

/* speexdsp holds two blocks of samples and the spectrum of the last. */
#define FLUSH_BLOCKS 4

struct cleanup {
	struct echo *echo;
	SpeexPreprocessState *preprocess;
};

static void set(struct cleanup *cleanup, int request, spx_int32_t value)
{
	speex_preprocess_ctl(cleanup->preprocess, request, &value);
}

struct cleanup *cleanup_create(int rate, const struct cleanup_options *options)
{
	struct cleanup *cleanup = calloc(1, sizeof(*cleanup));

	if (!cleanup || !(options->echo || options->denoise || options->gain))
		return cleanup;

	cleanup->preprocess =
		speex_preprocess_state_init(MS_TO_SAMPLES(VOICE_BLOCK_MS, rate), rate);
	if (!cleanup->preprocess)
		goto fail;
	/* Switching "denoise" off would also let through the echo that the canceller leaves. */
	set(cleanup, SPEEX_PREPROCESS_SET_DENOISE, options->denoise || options->echo);
	set(cleanup, SPEEX_PREPROCESS_SET_NOISE_SUPPRESS,
	    options->denoise ? NOISE_SUPPRESSION_DB : 0);
	set(cleanup, SPEEX_PREPROCESS_SET_AGC, options->gain);
	set(cleanup, SPEEX_PREPROCESS_SET_AGC_MAX_GAIN, GAIN_MAX_DB);
	if (!options->echo)
		return cleanup;

	cleanup->echo = echo_create(rate, cleanup->preprocess);
	if (!cleanup->echo)
		goto fail;
	return cleanup;

fail:
	cleanup_destroy(cleanup);
	return NULL;
}

void cleanup_destroy(struct cleanup *cleanup)
{
	if (!cleanup)
		return;
	cleanup_forget(cleanup);
	if (cleanup->preprocess)
		speex_preprocess_state_destroy(cleanup->preprocess);
	echo_destroy(cleanup->echo);
	free(cleanup);
}

void cleanup_process(struct cleanup *cleanup, int16_t *mic, const int16_t *speaker)
{
	if (cleanup->echo) {
		echo_cancel(cleanup->echo, mic, speaker);
		/* Gain control would take what is left of an echo for a quiet talker. */
		set(cleanup, SPEEX_PREPROCESS_SET_AGC_INCREMENT,
		    echo_may_be_heard(cleanup->echo) ? 0 : GAIN_RISE_DB_PER_SECOND);
	}
	if (cleanup->preprocess && mic)
		speex_preprocess_run(cleanup->preprocess, mic);
}

void cleanup_set_echo_delay(struct cleanup *cleanup, int ms)
{
	if (cleanup->echo)
		echo_set_delay(cleanup->echo, ms);
}

bool cleanup_has_echo(const struct cleanup *cleanup)
{
	return cleanup->echo && echo_is_found(cleanup->echo);
}

void cleanup_forget(struct cleanup *cleanup)
{
	static const int16_t silence[VOICE_ROOM(VOICE_BLOCK_MS)];

	if (cleanup->echo)
		echo_forget(cleanup->echo);
	for (int i = 0; i < FLUSH_BLOCKS; i++) {
		int16_t mic[ARRAY_SIZE(silence)] = { 0 };

		cleanup_process(cleanup, mic, silence);
	}
}
