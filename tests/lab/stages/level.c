// SPDX-License-Identifier: GPL-2.0-or-later
/* Stages that change each sample by itself. */
#include <math.h>

#include "base/util.h"
#include "lab/stages/stage.h"
#include "lab/support.h"

static bool decibels_open(struct stage *stage)
{
	if (fabs(stage->arg[0]) > 200)
		return false;
	stage->arg[0] = pow(10, stage->arg[0] / 20);
	return true;
}

static void gain_run(struct stage *stage, int16_t *sample, struct sound *out)
{
	*sound_extend(out, 1) = sound_round(*sample * stage->arg[0]);
}

static void invert_run(struct stage *stage, int16_t *sample, struct sound *out)
{
	(void)stage;
	*sound_extend(out, 1) = saturate16(-*sample);
}

static void noise_run(struct stage *stage, int16_t *sample, struct sound *out)
{
	double noise = FULL_SCALE * stage->arg[0] * random_normal(&stage->random);

	*sound_extend(out, 1) = sound_round(*sample + noise);
}

static bool span_open(struct stage *stage)
{
	stage->arg[0] = round(stage->arg[0] * NARROW_RATE);
	stage->arg[1] = round(stage->arg[1] * NARROW_RATE);
	return stage->arg[0] >= 0 && stage->arg[1] >= 0;
}

static bool in_span(const struct stage *stage)
{
	double since = (double)stage->position - stage->arg[0];

	return since >= 0 && since < stage->arg[1];
}

static void gap_run(struct stage *stage, int16_t *sample, struct sound *out)
{
	*sound_extend(out, 1) = in_span(stage) ? 0 : *sample;
}

static void cut_run(struct stage *stage, int16_t *sample, struct sound *out)
{
	if (!in_span(stage))
		sound_append(out, sample, 1);
}

const struct stage_type stages_level[] = {
	{ "gain:DB", "a change of level, clipped at full scale", NARROW_RATE, 1, decibels_open,
	  .run = gain_run },
	{ "invert", "the opposite polarity", NARROW_RATE, 1, .run = invert_run },
	{ "noise:DBFS", "white noise of that RMS, all of it below 4 kHz", NARROW_RATE, 1,
	  decibels_open, .run = noise_run },
	{ "gap:AT:FOR", "silence from AT seconds on, for FOR seconds", NARROW_RATE, 1, span_open,
	  .run = gap_run },
	{ "cut:AT:FOR", "those samples removed", NARROW_RATE, 1, span_open, .run = cut_run },
	{ 0 },
};
