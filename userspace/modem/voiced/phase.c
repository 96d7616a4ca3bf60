// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "base/util.h"
#include "modem/voiced/phase.h"
#include "modem/angle.h"

/* Fits are summed in these units. A slot of SLOT_UNIT gives half a nat, and a pilot 3. */
#define NAT (2 * SLOT_UNIT * 16384)
#define PILOT_WEIGHT 6

/* A line's filters bend the phase, so slots are summed only within so many bands. */
#define BANDS 4

#define FIND_STEP_Q8 128
#define TRACK_STEP_Q8 16
#define TRACK_REACH_Q8 (2 * 256)

/* The phases that a harmonic may have, and the most by which it may differ from its neighbour. */
#define PHASES 32
#define MAX_BEND 6

const uint8_t phase_pilots[PHASE_KINDS][SYLLABLE_PILOTS] = {
	{ 0, 0, 1, 3, 2, 2, 0, 3, 1, 1, 2, 0, 3, 2 },
	{ 0, 2, 1, 0, 0, 1, 0, 0, 3, 0, 2, 2, 0, 1 },
};

struct sum {
	int32_t re, im;
};

/* One term of a fit. It is tried at hundreds of timings, so all else is worked out once. */
struct term {
	uint32_t angle_q8, step;
	int32_t weight;
};

/* A strong slot is little surer than a mean one, for the distortion grows with it. */
static int trust(const struct voiced_slot *slot)
{
	return MIN(slot->size, SLOT_UNIT);
}

static uint16_t pilot_angle(int kind, int slot)
{
	return phase_pilots[kind][slot / SYLLABLE_PILOT_SPACING] * (FULL_CIRCLE_Q16 / 4);
}

/* With @level, the phases are expected to be zero. Otherwise they may be anything. */
static int64_t fit_terms(const struct term *term, const struct term *end, int shift_q8, bool level)
{
	struct sum sum = { 0 };
	int64_t x, y;

	for (; term < end; term++) {
		const struct iq turn = angle_phasor((term->angle_q8 + term->step * shift_q8) >> 8);

		sum.re += term->weight * turn.re;
		sum.im += term->weight * turn.im;
	}
	x = abs(sum.re);
	y = abs(sum.im);
	/* Within 3 % of the root of the squares. */
	return level ? sum.re : MAX(MAX(x, y), MAX(x, y) * 7 / 8 + MIN(x, y) / 2);
}

static struct phase_timing best_timing(const struct voiced_slots *slots, int middle_q8,
				       int reach_q8, int step_q8, bool level)
{
	const int count = syllable_slots(slots->syllable);
	const int pilot_count = DIV_ROUND_UP(count, SYLLABLE_PILOT_SPACING);
	struct term data[SYLLABLE_MAX_SLOTS] = { 0 }, pilots[PHASE_KINDS][SYLLABLE_PILOTS] = { 0 };
	struct phase_timing best = { 0 };
	int64_t best_fit = 0;

	for (int i = 0; i < count; i++) {
		const struct voiced_slot *slot = &slots->slot[i];

		/* Four times the angle is the same for every digit. */
		data[i] = (struct term){ 4U * slot->angle << 8, 4U * slot->step, trust(slot) };
		for (int kind = 0; syllable_is_pilot(i) && kind < PHASE_KINDS; kind++)
			pilots[kind][i / SYLLABLE_PILOT_SPACING] =
				(struct term){ (uint32_t)(slot->angle - pilot_angle(kind, i)) << 8,
					       slot->step, PILOT_WEIGHT * trust(slot) };
	}
	for (int shift_q8 = middle_q8 - reach_q8; shift_q8 <= middle_q8 + reach_q8;
	     shift_q8 += step_q8) {
		int64_t data_fit = 0;

		for (int band = 0; band < BANDS; band++)
			data_fit += fit_terms(data + count * band / BANDS,
					      data + count * (band + 1) / BANDS, shift_q8, level);
		for (int kind = 0; kind < PHASE_KINDS; kind++) {
			const int64_t fit =
				data_fit + fit_terms(pilots[kind], pilots[kind] + pilot_count,
						     shift_q8, level);

			if (fit <= best_fit)
				continue;
			best_fit = fit;
			best = (struct phase_timing){ shift_q8, kind, (int)(fit / NAT) };
		}
	}
	return best;
}

struct phase_timing phase_find_timing(const struct voiced_slots *slots, int reach)
{
	/* The peak is over two samples wide. */
	const struct phase_timing rough = best_timing(slots, 0, (reach - 1) * 256, 256, false);

	return best_timing(slots, rough.shift_q8, 256, FIND_STEP_Q8, false);
}

struct phase_timing phase_track_timing(const struct voiced_slots *slots)
{
	return best_timing(slots, 0, TRACK_REACH_Q8, TRACK_STEP_Q8, true);
}

void phase_shift(struct voiced_slots *slots, int shift_q8)
{
	for (int i = 0; i < syllable_slots(slots->syllable); i++)
		slots->slot[i].angle = slot_angle_at(&slots->slot[i], shift_q8);
}

static int64_t fit_harmonic(const struct voiced_slots *slots, int kind, int k, int phase)
{
	const int symbols = slots->syllable->symbols;
	int64_t fit = 0;

	for (int i = k * symbols; i < (k + 1) * symbols; i++) {
		const uint16_t angle = slots->slot[i].angle - phase * (FULL_CIRCLE_Q16 / PHASES);
		int agreement = angle_phasor(4 * angle).re;

		if (syllable_is_pilot(i))
			agreement += PILOT_WEIGHT * angle_phasor(angle - pilot_angle(kind, i)).re;
		fit += (int64_t)trust(&slots->slot[i]) * agreement;
	}
	return fit;
}

/* The likeliest phase of the harmonic below @k. High-pass filters bend the lowest ones most. */
static int best_neighbour(const int64_t *fits, int k, int phase, int64_t *fit)
{
	const int64_t stiffness = MIN(k * k, 16) * (int64_t)NAT / 32;
	int best = phase;

	*fit = fits[phase];
	for (int bend = -MAX_BEND; bend <= MAX_BEND; bend++) {
		const int below = (phase + bend + PHASES) % PHASES;

		if (fits[below] - stiffness * bend * bend > *fit) {
			*fit = fits[below] - stiffness * bend * bend;
			best = below;
		}
	}
	return best;
}

/* Viterbi's algorithm, up the harmonics. */
int phase_level(struct voiced_slots *slots, int kind)
{
	const int symbols = slots->syllable->symbols, harmonics = slots->syllable->harmonics;
	int64_t fits[SYLLABLE_MAX_HARMONICS + 1][PHASES] = { 0 };
	uint8_t below[SYLLABLE_MAX_HARMONICS][PHASES] = { 0 };
	int best = 0;

	for (int k = 0; k < harmonics; k++) {
		for (int phase = 0; phase < PHASES; phase++) {
			below[k][phase] = best_neighbour(fits[k], k, phase, &fits[k + 1][phase]);
			fits[k + 1][phase] += fit_harmonic(slots, kind, k, phase);
		}
	}
	for (int phase = 1; phase < PHASES; phase++)
		if (fits[harmonics][phase] > fits[harmonics][best])
			best = phase;
	for (int k = harmonics - 1, phase = best; k >= 0; phase = below[k--][phase])
		for (int i = k * symbols; i < (k + 1) * symbols; i++)
			slots->slot[i].angle -= phase * (FULL_CIRCLE_Q16 / PHASES);
	return (int)(fits[harmonics][best] / NAT);
}
