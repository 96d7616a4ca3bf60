// SPDX-License-Identifier: GPL-2.0-or-later
#include <speex/speex_echo.h>
#include <speex/speex_preprocess.h>
#include <stdlib.h>
#include <string.h>

#include "voice/cleanup.h"

#define ECHO_TAIL MS_TO_SAMPLES(200, VOICE_RATE)

/* Codec2 models one clean voice, so noise is pushed further down than speexdsp's 15 dB. */
#define NOISE_SUPPRESSION_DB (-20)
#define GAIN_MAX_DB 24

/* speexdsp holds two blocks of samples and the spectrum of the last. */
#define FLUSH_BLOCKS 4

struct cleanup {
	SpeexEchoState *echo;
	SpeexPreprocessState *preprocess;
};

static void set(struct cleanup *cleanup, int request, spx_int32_t value)
{
	speex_preprocess_ctl(cleanup->preprocess, request, &value);
}

struct cleanup *cleanup_create(const struct cleanup_options *options)
{
	struct cleanup *cleanup = calloc(1, sizeof(*cleanup));
	spx_int32_t rate = VOICE_RATE;

	if (!cleanup || !(options->echo || options->denoise || options->gain))
		return cleanup;

	cleanup->preprocess = speex_preprocess_state_init(CLEANUP_BLOCK, VOICE_RATE);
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

	cleanup->echo = speex_echo_state_init(CLEANUP_BLOCK, ECHO_TAIL);
	if (!cleanup->echo)
		goto fail;
	speex_echo_ctl(cleanup->echo, SPEEX_ECHO_SET_SAMPLING_RATE, &rate);
	speex_preprocess_ctl(cleanup->preprocess, SPEEX_PREPROCESS_SET_ECHO_STATE, cleanup->echo);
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
	if (cleanup->echo)
		speex_echo_state_destroy(cleanup->echo);
	free(cleanup);
}

void cleanup_process(struct cleanup *cleanup, int16_t *mic, const int16_t *speaker, size_t count)
{
	int16_t heard[CLEANUP_BLOCK];

	if (!cleanup->preprocess)
		return;
	for (size_t at = 0; at < count; at += CLEANUP_BLOCK) {
		if (cleanup->echo) {
			/* The canceller reads its input again after it has written its output. */
			memcpy(heard, mic + at, sizeof(heard));
			speex_echo_cancellation(cleanup->echo, heard, speaker + at, mic + at);
		}
		speex_preprocess_run(cleanup->preprocess, mic + at);
	}
	explicit_bzero(heard, sizeof(heard));
}

void cleanup_forget(struct cleanup *cleanup)
{
	static const int16_t silence[CLEANUP_BLOCK];

	if (cleanup->echo)
		speex_echo_state_reset(cleanup->echo);
	for (int i = 0; i < FLUSH_BLOCKS; i++) {
		int16_t mic[CLEANUP_BLOCK] = { 0 };

		cleanup_process(cleanup, mic, silence, CLEANUP_BLOCK);
	}
}
