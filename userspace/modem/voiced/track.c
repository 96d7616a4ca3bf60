// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "modem/fixed.h"
#include "modem/voiced/track.h"

/* The least fits that are followed up: of a tracked syllable, and at each stage of a search. */
#define TRACKED_FIT 16
#define ROUGH_FIT 24
#define LEVELLED_FIT 32

/* The second look at the timing, once the glide is nearly right. */
#define CLOSE_REACH 8

/* 2000 ppm. */
#define MAX_DRIFT_Q24 33554

static int64_t length_q16(const struct tune_track *track)
{
	return SYLLABLE_SAMPLES * (65536LL * 256 + track->drift_q24) >> 8;
}

static int64_t start_q16(const struct tune_track *track)
{
	return track->middle_q16 - length_q16(track) / 2;
}

int64_t tune_start(const struct tune_track *track)
{
	return fixed_round(start_q16(track), 16);
}

void tune_move(struct tune_track *track, int syllables)
{
	track->syllable = (track->syllable + syllables + SYLLABLE_COUNT) % SYLLABLE_COUNT;
	track->middle_q16 += syllables * length_q16(track);
	track->unheard += syllables;
}

static void analyse(const struct tune_track *track, const struct history *history,
		    struct voiced_slots *slots)
{
	voiced_analyse(syllable_get(track->syllable), history, start_q16(track), track->drift_q24,
		       slots);
}

bool tune_read(const struct tune_track *track, const struct history *history,
	       struct tune_reading *reading)
{
	struct voiced_slots level;

	analyse(track, history, &reading->slots);
	level = reading->slots;
	response_undo(&track->response, &level);
	reading->timing = phase_track_timing(&level);
	phase_shift(&reading->slots, reading->timing.shift_q8);
	phase_shift(&level, reading->timing.shift_q8);
	response_weigh(&track->response, &level, &reading->soft);
	return reading->timing.fit >= TRACKED_FIT;
}

/* Moves the track to the best timing within @reach. The slots stay as they were read. */
static void approach(struct tune_track *track, const struct history *history, int reach,
		     struct tune_reading *reading)
{
	analyse(track, history, &reading->slots);
	reading->timing = phase_find_timing(&reading->slots, reach);
	track->middle_q16 += reading->timing.shift_q8 * 256LL;
}

bool tune_find(struct tune_track *track, const struct history *history,
	       struct tune_reading *reading)
{
	struct voiced_slots level;

	approach(track, history, TUNE_FIND_REACH - CLOSE_REACH, reading);
	if (reading->timing.fit < ROUGH_FIT)
		return false;
	approach(track, history, CLOSE_REACH, reading);
	phase_shift(&reading->slots, reading->timing.shift_q8);
	reading->timing.shift_q8 = 0;

	level = reading->slots;
	reading->timing.fit = phase_level(&level, reading->timing.kind);
	response_weigh(&track->response, &level, &reading->soft);
	return reading->timing.fit >= LEVELLED_FIT;
}

void tune_learn(struct tune_track *track, const struct tune_reading *reading, const uint8_t *digits)
{
	track->middle_q16 += reading->timing.shift_q8 * 256LL;
	if (track->unheard > 0) {
		track->drift_q24 += reading->timing.shift_q8 * 65536 /
				    (SYLLABLE_SAMPLES * track->unheard * track->response.syllables);
		track->drift_q24 = CLAMP(track->drift_q24, -MAX_DRIFT_Q24, MAX_DRIFT_Q24);
	}
	track->unheard = 0;
	response_learn(&track->response, &reading->slots, digits);
}

void tune_join(const struct tune_reading *before, struct tune_reading *after)
{
	const struct syllable *syllable = after->slots.syllable;
	int taken = 0, gain = 0, best_gain = 0;

	for (int s = 0; s < syllable->symbols; s++) {
		gain += before->soft.fit_q8[s] - after->soft.fit_q8[s];
		if (gain > best_gain) {
			best_gain = gain;
			taken = s + 1;
		}
	}
	for (int i = 0; i < 2 * syllable_slots(syllable); i++)
		if (i / 2 % syllable->symbols < taken)
			after->soft.value[i] = before->soft.value[i];
	if (before->timing.fit > after->timing.fit)
		after->timing.kind = before->timing.kind;
}
