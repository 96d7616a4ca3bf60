// SPDX-License-Identifier: GPL-2.0-or-later
/* What a browser does to its microphone before the codec. */
#include <err.h>
#include <stdlib.h>

#include "base/util.h"
#include "lab/rate.h"
#include "lab/stages/stage.h"
#include "lab/stages/webrtc.h"
#include "lab/support.h"

struct processing {
	void *webrtc;
	struct rate *rate;
	struct sound heard; /* what the echo canceller has yet to be told */
};

static bool start(struct stage *stage, bool cancel_echo)
{
	struct processing *p = must(calloc(1, sizeof(*p)));

	p->webrtc = must(webrtc_create(cancel_echo));
	p->rate = rate_create(NARROW_RATE, WEBRTC_RATE);
	stage->state = p;
	return true;
}

static bool apm_open(struct stage *stage)
{
	return start(stage, false);
}

static bool aec_open(struct stage *stage)
{
	return start(stage, true);
}

static void process(struct processing *p, bool (*step)(void *, float *), int16_t *frame)
{
	float scaled[WEBRTC_FRAME];

	for (int i = 0; i < WEBRTC_FRAME; i++)
		scaled[i] = frame[i] / FULL_SCALE;
	if (!step(p->webrtc, scaled))
		errx(1, "WebRTC's audio processing failed on a frame");
	for (int i = 0; i < WEBRTC_FRAME; i++)
		frame[i] = sound_round(scaled[i] * FULL_SCALE);
}

static void run(struct stage *stage, int16_t *frame, struct sound *out)
{
	struct processing *p = stage->state;

	if (p->heard.count >= WEBRTC_FRAME) {
		process(p, webrtc_speaker, p->heard.samples);
		sound_consume(&p->heard, WEBRTC_FRAME);
	}
	process(p, webrtc_microphone, frame);
	sound_append(out, frame, WEBRTC_FRAME);
}

static void hear(struct stage *stage, const int16_t *received, size_t count)
{
	struct processing *p = stage->state;

	rate_convert(p->rate, received, count, &p->heard);
}

static void stop(struct stage *stage)
{
	struct processing *p = stage->state;

	webrtc_destroy(p->webrtc);
	rate_destroy(p->rate);
	sound_free(&p->heard);
	free(p);
}

const struct stage_type stages_apm[] = {
	{ "apm", "WebRTC's high-pass, noise suppression \"high\" and adaptive digital gain",
	  WEBRTC_RATE, WEBRTC_FRAME, apm_open, run, .close = stop },
	{ "aec", "apm with its echo canceller, which in a call hears the other direction",
	  WEBRTC_RATE, WEBRTC_FRAME, aec_open, run, hear, stop },
	{ 0 },
};
