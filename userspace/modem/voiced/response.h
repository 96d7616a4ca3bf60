/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What the line does to each frequency, learnt from known syllables: how it turns the phase, and
 * how far it can be trusted. The harmonics glide, so nothing is kept by harmonic.
 */
#ifndef DOV_MODEM_VOICED_RESPONSE_H
#define DOV_MODEM_VOICED_RESPONSE_H

#include "modem/voiced/wave.h"

/* 125 Hz apart. */
#define RESPONSE_POINTS 33

/* A soft value of this is a log-likelihood ratio of 1. */
#define VOICED_SOFT_NAT 16

/* All zeros at first. */
struct response {
	int syllables; /* that it has learnt from, up to a limit */
	/* Fading sums over the slots near each frequency, turned back by their digits. */
	struct response_point {
		int32_t count, re, im;
		int32_t error; /* the square of what lies across the mean */
	} points[RESPONSE_POINTS];
};

void response_learn(struct response *line, const struct voiced_slots *slots, const uint8_t *digits);

/* Takes the line's phases out of the slots. */
void response_undo(const struct response *line, struct voiced_slots *slots);

/* For each slot, the evidence that the first and the second bit of its digit's Gray code are 0. */
struct voiced_soft {
	int8_t value[2 * SYLLABLE_MAX_SLOTS];
	int16_t fit_q8[SYLLABLE_MAX_SYMBOLS]; /* to the four phases: 1 at best, and 0 for noise */
};

/* For slots from which the phases have been taken out. */
void response_weigh(const struct response *line, const struct voiced_slots *slots,
		    struct voiced_soft *soft);

/* Signal to distortion: the mean over the band, in dB. */
int response_snr_db_q8(const struct response *line);

#endif
