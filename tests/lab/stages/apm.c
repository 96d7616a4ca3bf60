// SPDX-License-Identifier: GPL-2.0-or-later
/* What a browser does to its microphone before the codec. */
#include <err.h>

#include "base/util.h"
#include "lab/stages/stage.h"
#include "lab/stages/webrtc.h"
#include "lab/support.h"

static bool apm_open(struct stage *stage)
{
	stage->state = must(webrtc_create(false));
	return true;
}

static bool aec_open(struct stage *stage)
{
	stage->state = must(webrtc_create(true));
	return true;
}

static void process(void *webrtc, bool (*step)(void *, float *), int16_t *frame)
{
	float scaled[WEBRTC_FRAME];

	for (int i = 0; i < WEBRTC_FRAME; i++)
		scaled[i] = frame[i] / FULL_SCALE;
	if (!step(webrtc, scaled))
		errx(1, "WebRTC's audio processing failed on a frame");
	for (int i = 0; i < WEBRTC_FRAME; i++)
		frame[i] = sound_round(scaled[i] * FULL_SCALE);
}

static void run(struct stage *stage, int16_t *frame, struct sound *out)
{
	if (stage->beside)
		process(stage->state, webrtc_speaker, stage->beside);
	process(stage->state, webrtc_microphone, frame);
	sound_append(out, frame, WEBRTC_FRAME);
}

static void stop(struct stage *stage)
{
	webrtc_destroy(stage->state);
}

const struct stage_type stages_apm[] = {
	{ "apm", "WebRTC's high-pass, noise suppression \"high\" and adaptive digital gain",
	  WEBRTC_RATE, WEBRTC_FRAME, apm_open, run, .close = stop },
	{ "aec", "apm with its echo canceller, which in a call hears the other direction",
	  WEBRTC_RATE, WEBRTC_FRAME, aec_open, run, HEARS_RECEIVED, .close = stop },
	{ 0 },
};
