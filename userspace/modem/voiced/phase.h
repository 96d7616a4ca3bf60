/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A syllable's exact timing and its harmonics' phases, from the syllable alone. Four times a slot's
 * angle does not depend on its digit, and the pilots settle the quarter turns that this leaves
 * open.
 *
 * A fit is roughly a log-likelihood ratio against noise, in nats.
 */
#ifndef DOV_MODEM_VOICED_PHASE_H
#define DOV_MODEM_VOICED_PHASE_H

#include "modem/voiced/wave.h"

/* The pilots tell which of these a syllable is. */
#define PHASE_KINDS 2

extern const uint8_t phase_pilots[PHASE_KINDS][SYLLABLE_PILOTS];

struct phase_timing {
	int shift_q8; /* how much later the syllable starts than it was read, in samples */
	int kind;
	int fit;
};

/* For slots whose phases the line has turned in an unknown way. Looks @reach samples either way. */
struct phase_timing phase_find_timing(const struct voiced_slots *slots, int reach);

/* For slots from which the line's phases have been taken out. Looks a few samples either way. */
struct phase_timing phase_track_timing(const struct voiced_slots *slots);

/* Turns the slots as if they had been read at that timing. */
void phase_shift(struct voiced_slots *slots, int shift_q8);

/*
 * Finds a phase for each harmonic, near that of its neighbours, and takes it out of the slots.
 * Returns the fit.
 */
int phase_level(struct voiced_slots *slots, int kind);

#endif
