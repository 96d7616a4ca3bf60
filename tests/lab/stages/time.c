// SPDX-License-Identifier: GPL-2.0-or-later
/* Stages that move samples in time: delay, a wrong clock, and a jitter buffer's splices. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "lab/stages/stage.h"
#include "lab/support.h"

#define TAPS 64
#define PHASES 256
#define HISTORY 4096

#define MAX_DELAY_MS 600000
#define MAX_DRIFT_PPM 100000
/* In real time, a line that runs short lasts this many seconds before its buffer is dry. */
#define DRIFT_RESERVE_SECONDS 150

/* In ticks. */
#define SPLICE_MIN (MS_TO_TICKS(5) / 2)
#define SPLICE_MAX MS_TO_TICKS(15)
/* The splices never add up to more than this either way, as in a buffer that holds its depth. */
#define SPLICE_RANGE MS_TO_TICKS(45)

#define HURRY_FRAME 960
#define HURRY_SECONDS 5

/* Reads the input between its samples. */
struct interpolator {
	float kernel[PHASES + 1][TAPS];
	float history[2 * TAPS]; /* twice over, so that the latest TAPS are always in a row */
	double next; /* the time of the next output, in input samples */
	double step;
};

/* A sinc under Blackman's window: the error is below -70 dB in 90 % of the band. */
static double windowed_sinc(double x)
{
	double angle = 2 * M_PI * x / TAPS;
	double window = 0.42 + 0.5 * cos(angle) + 0.08 * cos(2 * angle);

	return x == 0 ? 1 : window * sin(M_PI * x) / (M_PI * x);
}

static void interpolator_open(struct stage *stage, double start, double step)
{
	struct interpolator *ip = must(calloc(1, sizeof(*ip)));

	for (int phase = 0; phase <= PHASES; phase++)
		for (int tap = 0; tap < TAPS; tap++)
			ip->kernel[phase][tap] =
				windowed_sinc(tap + 1 - TAPS / 2.0 - (double)phase / PHASES);
	ip->next = start;
	ip->step = step;
	stage->state = ip;
}

static double interpolate(const struct interpolator *ip, const float *window, double fraction)
{
	int phase = MIN((int)(fraction * PHASES), PHASES - 1);
	float below = 0, above = 0;

	for (int tap = 0; tap < TAPS; tap++) {
		below += window[tap] * ip->kernel[phase][tap];
		above += window[tap] * ip->kernel[phase + 1][tap];
	}
	return below + (above - below) * (fraction * PHASES - phase);
}

static void interpolator_run(struct stage *stage, int16_t *sample, struct sound *out)
{
	struct interpolator *ip = stage->state;
	size_t slot = stage->position % TAPS;
	const float *window = ip->history + slot + 1;
	double middle = (double)stage->position - TAPS / 2.0;

	ip->history[slot] = ip->history[slot + TAPS] = *sample;
	while (ip->next < middle + 1) {
		double fraction = ip->next - middle;

		if (fraction < 0) /* before the input began */
			sound_extend(out, 1);
		else if (fraction == 0)
			*sound_extend(out, 1) = sound_round(window[TAPS / 2 - 1]);
		else
			*sound_extend(out, 1) = sound_round(interpolate(ip, window, fraction));
		ip->next += ip->step;
	}
}

static bool delay_open(struct stage *stage)
{
	double samples = stage->arg[0] * stage->rate / 1000;

	if (samples < 0 || stage->arg[0] > MAX_DELAY_MS)
		return false;
	interpolator_open(stage, -samples, 1);
	stage->reserve = (size_t)ceil(MAX(TAPS / 2.0 - samples, 0));
	return true;
}

static bool drift_open(struct stage *stage)
{
	double excess = stage->arg[0] * 1e-6;

	if (fabs(stage->arg[0]) > MAX_DRIFT_PPM)
		return false;
	interpolator_open(stage, 0, 1 / (1 + excess));
	stage->reserve = TAPS / 2 + (size_t)(MAX(-excess, 0) * DRIFT_RESERVE_SECONDS * stage->rate);
	return true;
}

struct splicer {
	int16_t history[HISTORY];
	int64_t read; /* the input sample to give next */
	int64_t splice_at;
	int jump; /* of the splice in progress, or of the next: positive cuts, negative repeats */
	int total; /* of the jumps so far */
	int tick; /* in samples */
};

static void plan_splice(struct stage *stage)
{
	struct splicer *s = stage->state;
	double seconds = stage->arg[0] * (0.5 + random_uniform(&stage->random));

	s->splice_at = s->read + SPLICE_MAX * s->tick + llround(seconds * stage->rate);
	s->jump = SPLICE_MIN + (int)(random_next(&stage->random) % (SPLICE_MAX - SPLICE_MIN + 1));
	s->jump *= s->tick;
	if (random_next(&stage->random) & 1)
		s->jump = -s->jump;
	if (abs(s->total + s->jump) > SPLICE_RANGE * s->tick)
		s->jump = -s->jump;
	s->total += s->jump;
}

static bool slip_open(struct stage *stage)
{
	struct splicer *s;

	if (stage->arg[0] <= 0 || stage->arg[0] > 1e6)
		return false;
	stage->state = s = must(calloc(1, sizeof(*s)));
	s->tick = TICKS_TO_SAMPLES(1, stage->rate);
	stage->reserve = (SPLICE_RANGE + SPLICE_MAX) * s->tick;
	plan_splice(stage);
	return true;
}

/* As in WebRTC, the cross-fade is as long as the piece that is cut or repeated. */
static void slip_run(struct stage *stage, int16_t *sample, struct sound *out)
{
	struct splicer *s = stage->state;

	s->history[stage->position % HISTORY] = *sample;
	while (s->read + SPLICE_MAX * s->tick <= (int64_t)stage->position) {
		int64_t faded = s->read - s->splice_at;
		double value = s->history[s->read % HISTORY];

		if (faded > 0)
			value += (s->history[(s->read + s->jump) % HISTORY] - value) *
				 (double)faded / abs(s->jump);
		*sound_extend(out, 1) = sound_round(value);
		s->read++;
		if (faded == abs(s->jump)) {
			s->read += s->jump;
			plan_splice(stage);
		}
	}
}

static bool hurry_open(struct stage *stage)
{
	stage->reserve = (size_t)(stage->arg[0] * 1e-6 * HURRY_SECONDS * stage->rate) + HURRY_FRAME;
	return stage->arg[0] >= 0 && stage->arg[0] <= MAX_DRIFT_PPM && stage->arg[1] >= 0;
}

/* How many samples have been left out by the time of this one. */
static int64_t hurried_by(const struct stage *stage, uint64_t position)
{
	const double seconds = (double)position / stage->rate - stage->arg[1];

	return (int64_t)(CLAMP(seconds, 0, HURRY_SECONDS) * stage->arg[0] * 1e-6 * stage->rate);
}

static int roughness(const int16_t *sample)
{
	return abs(sample[0] - sample[-1]) + abs(sample[0] - sample[1]);
}

/* As in Linphone, single samples go, each from where the signal is flattest. */
static void hurry_run(struct stage *stage, int16_t *frame, struct sound *out)
{
	const int64_t keep = HURRY_FRAME + hurried_by(stage, stage->position) -
			     hurried_by(stage, stage->position + HURRY_FRAME);

	for (int count = HURRY_FRAME; count > keep; count--) {
		int flattest = 1;

		for (int i = 2; i < count - 1; i++)
			if (roughness(frame + i) < roughness(frame + flattest))
				flattest = i;
		memmove(frame + flattest, frame + flattest + 1,
			(count - flattest - 1) * sizeof(*frame));
	}
	sound_append(out, frame, keep);
}

const struct stage_type stages_time[] = {
	{ "delay:MS", "a delay, which may be a fraction of a sample", LINE_RATE, 1, delay_open,
	  .run = interpolator_run },
	{ "drift:PPM", "a clock error; positive makes the signal longer", LINE_RATE, 1, drift_open,
	  .run = interpolator_run },
	{ "slip:S", "about every S seconds, 2.5 to 15 ms cut or repeated with a cross-fade",
	  LINE_RATE, 1, slip_open, .run = slip_run },
	{ "hurry:PPM:AT", "for 5 s from AT seconds, so many samples in a million left out",
	  WIDE_RATE, HURRY_FRAME, hurry_open, .run = hurry_run },
	{ 0 },
};
