// SPDX-License-Identifier: GPL-2.0-or-later
/* speexdsp's clean-up, with the settings that Mumble and Linphone give it. */
#include <speex/speex_echo.h>
#include <speex/speex_preprocess.h>
#include <stdlib.h>

#include "base/util.h"
#include "lab/stages/stage.h"
#include "lab/support.h"

#define MUMBLE_FRAME 480
#define MUMBLE_SUPPRESSION_DB (-30)
#define LINPHONE_FRAME 256
#define LINPHONE_TAIL_MS 250

struct cleaner {
	SpeexPreprocessState *preprocess;
	SpeexEchoState *echo; /* or NULL */
};

static struct cleaner *start(struct stage *stage, int frame)
{
	struct cleaner *cleaner = must(calloc(1, sizeof(*cleaner)));

	cleaner->preprocess = must(speex_preprocess_state_init(frame, WIDE_RATE));
	stage->state = cleaner;
	return cleaner;
}

static void set(struct cleaner *cleaner, int request, spx_int32_t value)
{
	speex_preprocess_ctl(cleaner->preprocess, request, &value);
}

static bool suppressor_open(struct stage *stage)
{
	struct cleaner *cleaner = start(stage, MUMBLE_FRAME);

	set(cleaner, SPEEX_PREPROCESS_SET_AGC, 1);
	set(cleaner, SPEEX_PREPROCESS_SET_AGC_TARGET, 30000);
	set(cleaner, SPEEX_PREPROCESS_SET_AGC_MAX_GAIN, 29);
	set(cleaner, SPEEX_PREPROCESS_SET_AGC_DECREMENT, -60);
	return true;
}

/* What gain control adds to the noise is taken off again. */
static void suppressor_run(struct stage *stage, int16_t *frame, struct sound *out)
{
	struct cleaner *cleaner = stage->state;
	spx_int32_t gain_db;

	speex_preprocess_ctl(cleaner->preprocess, SPEEX_PREPROCESS_GET_AGC_GAIN, &gain_db);
	set(cleaner, SPEEX_PREPROCESS_SET_NOISE_SUPPRESS, MUMBLE_SUPPRESSION_DB - gain_db);
	speex_preprocess_run(cleaner->preprocess, frame);
	sound_append(out, frame, MUMBLE_FRAME);
}

static bool canceller_open(struct stage *stage)
{
	struct cleaner *cleaner = start(stage, LINPHONE_FRAME);
	int rate = WIDE_RATE;

	cleaner->echo =
		must(speex_echo_state_init(LINPHONE_FRAME, MS_TO_SAMPLES(LINPHONE_TAIL_MS, rate)));
	speex_echo_ctl(cleaner->echo, SPEEX_ECHO_SET_SAMPLING_RATE, &rate);
	speex_preprocess_ctl(cleaner->preprocess, SPEEX_PREPROCESS_SET_ECHO_STATE, cleaner->echo);
	return true;
}

static void canceller_run(struct stage *stage, int16_t *frame, struct sound *out)
{
	struct cleaner *cleaner = stage->state;
	int16_t *clean = sound_extend(out, LINPHONE_FRAME);

	speex_echo_cancellation(cleaner->echo, frame, stage->beside, clean);
	speex_preprocess_run(cleaner->preprocess, clean);
}

static void stop(struct stage *stage)
{
	struct cleaner *cleaner = stage->state;

	speex_preprocess_state_destroy(cleaner->preprocess);
	if (cleaner->echo)
		speex_echo_state_destroy(cleaner->echo);
	free(cleaner);
}

const struct stage_type stages_speexdsp[] = {
	{ "speexns", "speexdsp's noise suppression and gain control, as Mumble sets them",
	  WIDE_RATE, MUMBLE_FRAME, suppressor_open, suppressor_run, .close = stop },
	{ "speexaec", "speexdsp's echo canceller and noise suppression, as Linphone sets them",
	  WIDE_RATE, LINPHONE_FRAME, canceller_open, canceller_run, HEARS_RECEIVED, .close = stop },
	{ 0 },
};
