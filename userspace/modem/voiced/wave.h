/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A syllable's digits to samples, and samples to its slots. Each harmonic's phase moves smoothly
 * from one symbol to the next, which leaves the valleys between harmonics as clean as a voice's.
 */
#ifndef DOV_MODEM_VOICED_WAVE_H
#define DOV_MODEM_VOICED_WAVE_H

#include "modem/history.h"
#include "modem/voiced/babble.h"

/* The size of a slot that has the mean power of its syllable, on a steady line. */
#define SLOT_UNIT 256

struct voiced_slot {
	uint16_t angle;
	uint16_t size;
	uint16_t step; /* its frequency: the angle by which it turns in a sample */
};

struct voiced_slots {
	const struct syllable *syllable;
	int level; /* about the samples' RMS: 0 for silence */
	struct voiced_slot slot[SYLLABLE_MAX_SLOTS];
};

/* Writes SYLLABLE_SAMPLES. A digit is a number of quarter turns. */
void voiced_synthesise(const struct syllable *syllable, const struct babble_levels *levels,
		       const uint8_t *digits, int16_t *samples);

/* Reads the syllable that starts at @start_q16, and is longer than it should be by @drift_q24. */
void voiced_analyse(const struct syllable *syllable, const struct history *history,
		    int64_t start_q16, int32_t drift_q24, struct voiced_slots *slots);

/* The angle of @slot if its syllable starts later by @shift_q8 samples than it was read. */
static inline uint16_t slot_angle_at(const struct voiced_slot *slot, int shift_q8)
{
	return (uint16_t)(slot->angle + (slot->step * shift_q8 >> 8));
}

#endif
