// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <strings.h>

#include "base/util.h"
#include "voice/tone.h"

#define MAX_NOTES 8
#define RAMP_MS 8

static const struct tune {
	unsigned int note; /* the length of each, in ms */
	unsigned int length; /* with the rest that follows the notes */
	bool repeats;
	int amplitude;
	int hertz[MAX_NOTES];
} tunes[TONE_COUNT] = {
	[TONE_CALLING] = { 60, 2000, true, 2000, { 1000 } },
	[TONE_SECURED] = { 90, 360, false, 5000, { 660, 830, 990 } },
	[TONE_UNCHECKED] = { 120, 420, false, 5000, { 520, 0, 520 } },
	[TONE_LOST] = { 150, 2000, true, 4000, { 620, 440 } },
	[TONE_CHANGED_PEER] = { 70,
				630,
				false,
				7000,
				{ 1800, 1400, 1800, 1400, 1800, 1400, 1800, 1400 } },
	[TONE_CLEAR] = { 100, 4000, true, 4000, { 350, 0, 350 } },
	[TONE_CLEAR_ENDING] = { 50, 400, false, 5000, { 900, 0, 900, 0, 900, 0, 900 } },
	[TONE_CLEAR_ENDED] = { 100, 600, false, 5000, { 480, 0, 560, 0, 740 } },
	[TONE_WARNING] = { 150, 750, false, 7000, { 1200, 750, 1200, 750 } },
	[TONE_FAR_MUTED] = { 110, 330, false, 2500, { 390, 290 } },
};

void tone_start(struct tone *tone, enum tone_id id)
{
	bool once = id != TONE_NONE && !tunes[id].repeats;

	tone->repeating = once ? TONE_NONE : id;
	if (once)
		tone_insert(tone, id);
}

void tone_insert(struct tone *tone, enum tone_id id)
{
	tone->waiting |= 1U << id;
}

bool tone_is_due(const struct tone *tone, enum tone_id id)
{
	return tone->playing == id || tone->waiting & 1U << id;
}

static int hertz_at(const struct tune *tune, unsigned int position, int rate)
{
	unsigned int note = position / MS_TO_SAMPLES(tune->note, rate);

	return note < MAX_NOTES ? tune->hertz[note] : 0;
}

static bool is_over(const struct tone *tone, int rate)
{
	const struct tune *tune = &tunes[tone->playing];

	if (tone->position == MS_TO_SAMPLES(tune->length, rate))
		return true;
	if (!tune->repeats || (tone->playing == tone->repeating && !tone->waiting))
		return false;
	return tone->position % MS_TO_SAMPLES(tune->note, rate) == 0 ||
	       !hertz_at(tune, tone->position, rate);
}

static void choose_next(struct tone *tone)
{
	tone->playing = tone->waiting ? (enum tone_id)(ffs(tone->waiting) - 1) : tone->repeating;
	tone->waiting &= tone->waiting - 1;
	tone->position = 0;
}

static int sample_at(const struct tune *tune, unsigned int position, int rate)
{
	const int note = MS_TO_SAMPLES(tune->note, rate), full = MS_TO_SAMPLES(RAMP_MS, rate);
	const int into = (int)(position % note);
	const int ramp = MIN(MIN(into, note - into), full);
	const int phase = into * hertz_at(tune, position, rate) % rate;

	if (!phase)
		return 0;
	return (int)(sinf(2 * (float)M_PI / rate * phase) * tune->amplitude * ramp) / full;
}

bool tone_mix(struct tone *tone, int16_t *samples, size_t count, int rate)
{
	bool sounded = false;

	for (size_t i = 0; i < count; i++) {
		int sample;

		if (is_over(tone, rate))
			choose_next(tone);
		if (tone->playing == TONE_NONE)
			break;
		sample = sample_at(&tunes[tone->playing], tone->position++, rate);
		samples[i] = saturate16(samples[i] + sample);
		sounded |= sample != 0;
	}
	return sounded;
}
