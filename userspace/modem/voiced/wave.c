// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each harmonic has a complex value in the middle of every period, its knot, and runs in a straight
 * line from one knot to the next. A symbol is a pulse over seven knots. The receiver does the same
 * backwards, which makes it a matched filter.
 */
#include <stdlib.h>

#include "base/util.h"
#include "modem/angle.h"
#include "modem/voiced/wave.h"

/* A syllable fades in and out over this many samples, so that anything may stand next to it. */
#define FADE_SAMPLES 16

/* From the middle outward. Taken twice, with the straight lines, it is zero at other symbols. */
#define PULSE_REACH 3
static const int16_t pulse_q8[PULSE_REACH + 1] = { 340, 220, 25, -31 };

/* More than the longest period, which saves time and changes no result. */
#define STRETCH_SAMPLES 80

struct knot {
	int64_t re, im;
};

typedef struct knot knot_row[SYLLABLE_MAX_HARMONICS];

/* Where a sample lies: between two knots, and at an angle of the fundamental. */
struct place {
	int before, after;
	int share_q8; /* that the later knot has */
	uint16_t angle;
};

static struct place place_at(const struct syllable *syllable, int64_t time_q24)
{
	const int32_t phase_q16 = syllable_phase_q16(syllable, time_q24);
	const int knot = (phase_q16 + FULL_CIRCLE_Q16 / 2) >> 16,
		  last = syllable_periods(syllable) - 1;

	return (struct place){ CLAMP(knot - 1, 0, last), CLAMP(knot, 0, last),
			       (uint16_t)(phase_q16 + FULL_CIRCLE_Q16 / 2) >> 8,
			       (uint16_t)phase_q16 };
}

/* The knot under a pulse's @tap. What would stick out of the syllable is folded back. */
static int pulse_knot(const struct syllable *syllable, int symbol, int tap)
{
	const int knot = symbol * SYLLABLE_SYMBOL_PERIODS + SYLLABLE_SYMBOL_PERIODS / 2 + tap;

	return knot < 0 ? -1 - knot : MIN(knot, 2 * syllable_periods(syllable) - 1 - knot);
}

/* In the samples' units, in Q12. */
static void spread_digits(const struct syllable *syllable, const struct babble_levels *levels,
			  const uint8_t *digits, knot_row *knots)
{
	for (int i = 0; i < syllable_slots(syllable); i++) {
		const int k = i / syllable->symbols, sign = digits[i] & 2 ? -1 : 1;

		for (int tap = -PULSE_REACH; tap <= PULSE_REACH; tap++) {
			const int m = pulse_knot(syllable, i % syllable->symbols, tap);
			const int value = sign * pulse_q8[abs(tap)] * levels->amplitude_q4[m][k];

			if (digits[i] & 1)
				knots[m][k].im += value;
			else
				knots[m][k].re += value;
		}
	}
}

void voiced_synthesise(const struct syllable *syllable, const struct babble_levels *levels,
		       const uint8_t *digits, int16_t *samples)
{
	knot_row knots[SYLLABLE_MAX_PERIODS] = { 0 };

	spread_digits(syllable, levels, digits, knots);
	for (int n = 0; n < SYLLABLE_SAMPLES; n++) {
		const struct place at = place_at(syllable, ((int64_t)n << 24) / SYLLABLE_SAMPLES);
		const struct knot *before = knots[at.before], *after = knots[at.after];
		const int fade = MIN(MIN(n, SYLLABLE_SAMPLES - n), FADE_SAMPLES);
		int64_t early_q26 = 0, late_q26 = 0, sum_q34;

		for (int k = 0; k < syllable->harmonics; k++) {
			const struct iq turn = angle_phasor((k + 1) * at.angle);

			early_q26 += before[k].re * turn.re - before[k].im * turn.im;
			late_q26 += after[k].re * turn.re - after[k].im * turn.im;
		}
		sum_q34 = early_q26 * (256 - at.share_q8) + late_q26 * at.share_q8;
		samples[n] = saturate16(fixed_round(sum_q34 * fade / FADE_SAMPLES >> 16, 18));
	}
}

/* Samples that lie between the same two knots, each split into the shares that those get. */
struct stretch {
	int count, before, after;
	struct shares {
		int32_t early_q8, late_q8;
		uint16_t angle;
	} samples[STRETCH_SAMPLES];
};

static void gather_stretch(struct stretch *stretch, int harmonics, knot_row *knots)
{
	const struct shares *end = stretch->samples + stretch->count;

	for (int k = 0; k < harmonics; k++) {
		struct knot early = { 0 }, late = { 0 };

		for (const struct shares *sample = stretch->samples; sample < end; sample++) {
			const struct iq turn = angle_phasor((k + 1) * sample->angle);

			early.re += (int64_t)sample->early_q8 * turn.re;
			early.im += (int64_t)sample->early_q8 * turn.im;
			late.re += (int64_t)sample->late_q8 * turn.re;
			late.im += (int64_t)sample->late_q8 * turn.im;
		}
		knots[stretch->before][k].re += early.re;
		knots[stretch->before][k].im -= early.im;
		knots[stretch->after][k].re += late.re;
		knots[stretch->after][k].im -= late.im;
	}
	stretch->count = 0;
}

/* Returns the sum of the samples' squares. */
static int64_t gather_knots(const struct syllable *syllable, const struct history *history,
			    int64_t start_q16, int32_t drift_q24, knot_row *knots)
{
	const int64_t first = (start_q16 >> 16) + 1;
	const int64_t pace_q32 = (1LL << 56) / (((1LL << 24) + drift_q24) * SYLLABLE_SAMPLES);
	const int16_t *samples = history_at(history, first);
	int64_t time_q32 = (first * 65536 - start_q16) * pace_q32 >> 16, energy = 0;
	struct stretch stretch = { 0 };

	for (int n = 0; n < SYLLABLE_SAMPLES; n++, time_q32 += pace_q32) {
		const struct place at = place_at(syllable, time_q32 >> 8);
		const int32_t late_q8 = samples[n] * at.share_q8;

		if (at.before != stretch.before || at.after != stretch.after ||
		    stretch.count == STRETCH_SAMPLES)
			gather_stretch(&stretch, syllable->harmonics, knots);
		stretch.before = at.before;
		stretch.after = at.after;
		stretch.samples[stretch.count++] =
			(struct shares){ samples[n] * 256 - late_q8, late_q8, at.angle };
		energy += (int64_t)samples[n] * samples[n];
	}
	gather_stretch(&stretch, syllable->harmonics, knots);
	return energy;
}

/* Writes the angles and steps of a symbol's slots, and their @sizes. Returns their mean power. */
static uint64_t read_symbol(struct voiced_slots *slots, int symbol, knot_row *knots,
			    uint32_t *sizes)
{
	const struct syllable *syllable = slots->syllable;
	const int pitch_q24 = syllable_pitch_q24(
		syllable, syllable_period_time_q24(syllable, pulse_knot(syllable, symbol, 0)));
	uint64_t power = 0;

	for (int k = 0, i = symbol; k < syllable->harmonics; k++, i += syllable->symbols) {
		int64_t re = 0, im = 0;

		for (int tap = -PULSE_REACH; tap <= PULSE_REACH; tap++) {
			const struct knot *knot = &knots[pulse_knot(syllable, symbol, tap)][k];

			re += knot->re * pulse_q8[abs(tap)];
			im += knot->im * pulse_q8[abs(tap)];
		}
		re >>= 26;
		im >>= 26;
		slots->slot[i].angle = angle_of(re, im);
		slots->slot[i].step = (k + 1) * pitch_q24 >> 8;
		sizes[i] = fixed_sqrt(re * re + im * im);
		power += re * re + im * im;
	}
	return power / syllable->harmonics;
}

void voiced_analyse(const struct syllable *syllable, const struct history *history,
		    int64_t start_q16, int32_t drift_q24, struct voiced_slots *slots)
{
	knot_row knots[SYLLABLE_MAX_PERIODS] = { 0 };
	const int64_t energy = gather_knots(syllable, history, start_q16, drift_q24, knots);
	uint64_t powers[SYLLABLE_MAX_SYMBOLS], power = 0;
	uint32_t sizes[SYLLABLE_MAX_SLOTS] = { 0 };

	slots->syllable = syllable;
	slots->level = (int)fixed_sqrt(energy / SYLLABLE_SAMPLES);
	for (int s = 0; s < syllable->symbols; s++) {
		powers[s] = read_symbol(slots, s, knots, sizes);
		power += powers[s] / syllable->symbols;
	}
	/*
	 * A codec's noise follows the level from moment to moment, and a room's does not. So a
	 * symbol is scaled by the geometric mean of its own level and the syllable's.
	 */
	for (int s = 0; s < syllable->symbols; s++) {
		const uint64_t unit =
			fixed_sqrt((uint64_t)fixed_sqrt(powers[s]) * fixed_sqrt(power)) + 1;

		for (int i = s; i < syllable_slots(syllable); i += syllable->symbols)
			slots->slot[i].size = (uint64_t)sizes[i] * SLOT_UNIT / unit;
	}
}
