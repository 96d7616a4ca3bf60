/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Soft values: each slot turned back by its harmonic's phase and weighted by its gain and variance
 * (the paper's equation 10), and again by the chance that its symbol is signal at all. A lost
 * packet or a splice puts something else in the signal's place, which must count for nothing.
 */
#ifndef DOV_MODEM_NARROW_SOFT_H
#define DOV_MODEM_NARROW_SOFT_H

#include <stdbool.h>

#include "modem/narrow/channel.h"

/* What a sound slot of a mean harmonic gives. No value is beyond INT8_MAX. */
#define SOFT_TYPICAL 32

struct soft {
	/* For each slot, the evidence for digit_x() and then for digit_y() being positive. */
	int8_t value[2 * WAVEFORM_MAX_SLOTS];
	int per_nat_q8; /* the value of a log-likelihood ratio of 1; zero for silence */
	uint32_t sound_symbols; /* the set of those that are likelier signal than not */
	bool likely; /* whether the frame as a whole is */
};

/* Whether a quarter or more of the symbols seem to hold no signal. */
static inline bool soft_is_broken(const struct soft *soft, const struct waveform *wave)
{
	return 4 * __builtin_popcount(soft->sound_symbols) <= 3 * wave->symbols;
}

void soft_demodulate(struct soft *soft, const struct waveform *wave, const struct channel *channel,
		     const struct iq *slots);

/* In bits, how much likelier @soft makes the digits from @first up to @end than chance does. */
int soft_agreement(const struct soft *soft, const uint8_t *digits, int first, int end);

#endif
