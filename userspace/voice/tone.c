// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdbool.h>
#include <strings.h>

#include "voice/rate.h"
#include "voice/tone.h"

#define MAX_NOTES 8
#define RAMP MS_TO_SAMPLES(8, VOICE_RATE)

static const struct tune {
	unsigned int note; /* the length of each, in samples */
	unsigned int length; /* with the rest that follows the notes */
	bool repeats;
	int amplitude;
	int hertz[MAX_NOTES];
} tunes[TONE_COUNT] = {
	[TONE_CALLING] = { MS_TO_SAMPLES(60, VOICE_RATE),
			   MS_TO_SAMPLES(2000, VOICE_RATE),
			   true,
			   2000,
			   { 1000 } },
	[TONE_SECURED] = { MS_TO_SAMPLES(90, VOICE_RATE),
			   MS_TO_SAMPLES(360, VOICE_RATE),
			   false,
			   5000,
			   { 660, 830, 990 } },
	[TONE_LOST] = { MS_TO_SAMPLES(150, VOICE_RATE),
			MS_TO_SAMPLES(2000, VOICE_RATE),
			true,
			4000,
			{ 620, 440 } },
	[TONE_CHANGED_PEER] = { MS_TO_SAMPLES(70, VOICE_RATE),
				MS_TO_SAMPLES(630, VOICE_RATE),
				false,
				7000,
				{ 1800, 1400, 1800, 1400, 1800, 1400, 1800, 1400 } },
	[TONE_CLEAR] = { MS_TO_SAMPLES(100, VOICE_RATE),
			 MS_TO_SAMPLES(4000, VOICE_RATE),
			 true,
			 4000,
			 { 350, 0, 350 } },
};

void tone_start(struct tone *tone, enum tone_id id)
{
	bool once = id != TONE_NONE && !tunes[id].repeats;

	tone->repeating = once ? TONE_NONE : id;
	if (once)
		tone->waiting |= 1U << id;
}

static int hertz_at(const struct tune *tune, unsigned int position)
{
	unsigned int note = position / tune->note;

	return note < MAX_NOTES ? tune->hertz[note] : 0;
}

static bool is_over(const struct tone *tone)
{
	const struct tune *tune = &tunes[tone->playing];

	if (tone->position == tune->length)
		return true;
	if (!tune->repeats || (tone->playing == tone->repeating && !tone->waiting))
		return false;
	return tone->position % tune->note == 0 || !hertz_at(tune, tone->position);
}

static void choose_next(struct tone *tone)
{
	tone->playing = tone->waiting ? (enum tone_id)(ffs(tone->waiting) - 1) : tone->repeating;
	tone->waiting &= tone->waiting - 1;
	tone->position = 0;
}

static int sample_at(const struct tune *tune, unsigned int position)
{
	unsigned int into = position % tune->note;
	unsigned int ramp = MIN(MIN(into, tune->note - into), RAMP);
	unsigned int phase = into * hertz_at(tune, position) % VOICE_RATE;

	if (!phase)
		return 0;
	return (int)(sinf(2 * (float)M_PI / VOICE_RATE * phase) * tune->amplitude * ramp) / RAMP;
}

void tone_mix(struct tone *tone, int16_t *samples, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		if (is_over(tone))
			choose_next(tone);
		if (tone->playing == TONE_NONE)
			return;
		samples[i] =
			saturate16(samples[i] + sample_at(&tunes[tone->playing], tone->position++));
	}
}
