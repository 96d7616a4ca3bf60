// SPDX-License-Identifier: GPL-2.0-or-later
/* Stages that change each sample by itself. */
#include <math.h>

#include "base/util.h"
#include "lab/stages/stage.h"
#include "lab/support.h"

#define MAINS_HZ 50
#define MAX_LEAK_MS 2000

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

static bool hum_open(struct stage *stage)
{
	if (!stage->arg[1])
		stage->arg[1] = MAINS_HZ;
	return stage->arg[1] > 0 && stage->arg[1] < stage->rate / 2.0 && decibels_open(stage);
}

static void hum_run(struct stage *stage, int16_t *sample, struct sound *out)
{
	double angle = 2 * M_PI * stage->arg[1] * (double)stage->position / stage->rate;

	*sound_extend(out, 1) =
		sound_round(*sample + FULL_SCALE * stage->arg[0] * M_SQRT2 * sin(angle));
}

static void leak_run(struct stage *stage, int16_t *sample, struct sound *out)
{
	*sound_extend(out, 1) = sound_round(*sample + *stage->beside * stage->arg[0]);
}

static bool leak_open(struct stage *stage)
{
	if (stage->arg[1] < 0 || stage->arg[1] > MAX_LEAK_MS)
		return false;
	stage->hearing_delay = (size_t)lround(stage->arg[1] * stage->rate / 1000);
	return decibels_open(stage);
}

static bool span_open(struct stage *stage)
{
	stage->arg[0] = round(stage->arg[0] * stage->rate);
	stage->arg[1] = round(stage->arg[1] * stage->rate);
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
	{ "gain:DB", "a change of level, clipped at full scale", LINE_RATE, 1, decibels_open,
	  .run = gain_run },
	{ "invert", "the opposite polarity", LINE_RATE, 1, .run = invert_run },
	{ "noise:DBFS", "white noise of that RMS over the line's whole band", LINE_RATE, 1,
	  decibels_open, .run = noise_run },
	{ "hum:DBFS[:HZ]", "mains hum of that RMS, at 50 Hz unless told", LINE_RATE, 1, hum_open,
	  .run = hum_run },
	{ "sidetone:DB[:MS]", "in a call, adds the listener's own signal at that gain and delay",
	  LINE_RATE, 1, leak_open, leak_run, .hears = HEARS_FAR_END },
	{ "echo:DB[:MS]", "in a call, adds what the sender receives, so that it goes back",
	  LINE_RATE, 1, leak_open, leak_run, .hears = HEARS_RECEIVED },
	{ "gap:AT:FOR", "silence from AT seconds on, for FOR seconds", LINE_RATE, 1, span_open,
	  .run = gap_run },
	{ "cut:AT:FOR", "those samples removed", LINE_RATE, 1, span_open, .run = cut_run },
	{ 0 },
};
