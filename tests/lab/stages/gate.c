// SPDX-License-Identifier: GPL-2.0-or-later
/* Voice gates: a program that sends only while it thinks that someone talks. */
#include <math.h>
#include <speex/speex_preprocess.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "lab/stages/stage.h"
#include "lab/support.h"

#define FRAME_MS 10
#define FRAME MS_TO_SAMPLES(FRAME_MS, WIDE_RATE)
#define DEFAULT_HOLD_MS 200

struct gate {
	SpeexPreprocessState *detector; /* for `vad` */
	double held_ms; /* for which the gate will stay open */
};

static bool gate_open(struct stage *stage)
{
	if (stage->arg[1] < 0)
		return false;
	if (!stage->arg[1])
		stage->arg[1] = DEFAULT_HOLD_MS;
	stage->state = must(calloc(1, sizeof(struct gate)));
	return true;
}

static bool vad_open(struct stage *stage)
{
	if (stage->arg[0] < 0 || stage->arg[0] > 100 || !gate_open(stage))
		return false;
	((struct gate *)stage->state)->detector =
		must(speex_preprocess_state_init(FRAME, WIDE_RATE));
	return true;
}

static void pass(struct stage *stage, bool talking, const int16_t *frame, struct sound *out)
{
	struct gate *gate = stage->state;

	gate->held_ms = talking ? stage->arg[1] : gate->held_ms - FRAME_MS;
	if (gate->held_ms > 0)
		sound_append(out, frame, FRAME);
	else
		sound_extend(out, FRAME);
}

static void gate_run(struct stage *stage, int16_t *frame, struct sound *out)
{
	double power = 0;

	for (int i = 0; i < FRAME; i++)
		power += pow(frame[i] / FULL_SCALE, 2) / (int)FRAME;
	pass(stage, power > pow(10, stage->arg[0] / 10), frame, out);
}

static void vad_run(struct stage *stage, int16_t *frame, struct sound *out)
{
	struct gate *gate = stage->state;
	int16_t copy[FRAME];
	spx_int32_t percent;

	memcpy(copy, frame, sizeof(copy));
	speex_preprocess_run(gate->detector, copy);
	speex_preprocess_ctl(gate->detector, SPEEX_PREPROCESS_GET_PROB, &percent);
	pass(stage, percent > stage->arg[0], frame, out);
}

static void vad_close(struct stage *stage)
{
	struct gate *gate = stage->state;

	speex_preprocess_state_destroy(gate->detector);
	free(gate);
}

const struct stage_type stages_gate[] = {
	{ "gate:DBFS[:MS]", "silence once the level has been below that for 200 ms, or for MS",
	  WIDE_RATE, FRAME, gate_open, .run = gate_run },
	{ "vad:P[:MS]", "the same while speexdsp's probability of speech is at most P %", WIDE_RATE,
	  FRAME, vad_open, vad_run, .close = vad_close },
	{ 0 },
};
