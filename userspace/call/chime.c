// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "call/call.h"
#include "call/chime.h"

/* A canceller that mutes still lets a loud, low tone through. It seeks no delay in a lower one. */
#define TONE_HZ 600
#define TONE_PEAK 6000
/* It takes a quieter speaker for silent. */
#define LEAST_RMS 100
/* Of a block's energy. No vowel keeps so much in one harmonic for long. */
#define LEAST_SHARE 0.85

static double angle(int sample, int rate)
{
	return 2 * M_PI * TONE_HZ * sample / rate;
}

void chime_send(int16_t *line, int rate)
{
	for (int i = 0; i < CALL_BLOCK(rate); i++)
		line[i] = (int16_t)lround(TONE_PEAK * sin(angle(i, rate)));
}

/* Goertzel's recurrence gives the tone's energy. */
enum line_sound chime_classify(const int16_t *line, int rate)
{
	const int count = CALL_BLOCK(rate);
	const double turn = 2 * cos(angle(1, rate));
	double energy = 0, last = 0, before = 0, tone;

	for (int i = 0; i < count; i++) {
		const double next = line[i] + turn * last - before;

		before = last;
		last = next;
		energy += line[i] * line[i];
	}
	if (energy < (double)count * LEAST_RMS * LEAST_RMS)
		return SOUND_NONE;
	tone = 2 * (last * last + before * before - turn * last * before) / count;
	return tone >= LEAST_SHARE * energy ? SOUND_TONE : SOUND_SIGNAL;
}
