// SPDX-License-Identifier: GPL-2.0-or-later
/* Stages that run in a process of their own: the programs of tests/lab/filters. */
#include <stdlib.h>

#include "base/util.h"
#include "lab/program.h"
#include "lab/stages/stage.h"
#include "lab/stages/webrtc.h"
#include "lab/support.h"

static bool start(struct stage *stage, const char *name, const char *argument)
{
	char *path = program_built(name);

	stage->state = child_start((const char *[]){ path, argument, NULL });
	free(path);
	return true;
}

static bool rnnoise_open(struct stage *stage)
{
	return start(stage, "filters/rnnoise.mjs", NULL);
}

static bool rnnoise2_open(struct stage *stage)
{
	return start(stage, "filters/rnnoise2.mjs", NULL);
}

static bool gtcrn_open(struct stage *stage)
{
	return start(stage, "filters/gtcrn.mjs", NULL);
}

static bool aec3_open(struct stage *stage)
{
	return start(stage, "filters/aec3", NULL);
}

static bool browser_open(struct stage *stage)
{
	return start(stage, "filters/aec3", "browser");
}

static void run(struct stage *stage, int16_t *frame, struct sound *out)
{
	child_write(stage->state, frame, WEBRTC_FRAME * sizeof(*frame));
	child_read(stage->state, sound_extend(out, WEBRTC_FRAME), WEBRTC_FRAME * sizeof(*frame));
}

static void cancel_run(struct stage *stage, int16_t *frame, struct sound *out)
{
	child_write(stage->state, stage->beside, WEBRTC_FRAME * sizeof(*frame));
	run(stage, frame, out);
}

static void stop(struct stage *stage)
{
	child_stop(stage->state);
}

const struct stage_type stages_filter[] = {
	{ "rnnoise", "RNNoise's first generation, as Jitsi ships it", WEBRTC_RATE, WEBRTC_FRAME,
	  rnnoise_open, run, .close = stop },
	{ "rnnoise2", "RNNoise's second generation", WEBRTC_RATE, WEBRTC_FRAME, rnnoise2_open, run,
	  .close = stop },
	{ "gtcrn", "GTCRN, a neural suppressor of another kind", WEBRTC_RATE, WEBRTC_FRAME,
	  gtcrn_open, run, .close = stop },
	{ "aec3", "the browsers' echo canceller, which in a call hears the other direction",
	  WEBRTC_RATE, WEBRTC_FRAME, aec3_open, cancel_run, HEARS_RECEIVED, .close = stop },
	{ "aec3ns", "the same with its noise suppression and gain control", WEBRTC_RATE,
	  WEBRTC_FRAME, browser_open, cancel_run, HEARS_RECEIVED, .close = stop },
	{ 0 },
};
