/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * How loud each harmonic is: a babble of vowels that owes nothing to what is sent. A suppressor
 * learns whatever is steady or repeats, and takes it for noise. The receiver does not know the
 * babble, and does not need to.
 */
#ifndef DOV_MODEM_VOICED_BABBLE_H
#define DOV_MODEM_VOICED_BABBLE_H

#include "modem/voiced/syllable.h"

/* All zeros at first. */
struct babble {
	uint32_t random;
	/* How the last syllable ended: its vowel, and its dip beyond the least. */
	int vowel, deeper_db;
};

/* The amplitude of each harmonic in the middle of each period, in the samples' units. */
struct babble_levels {
	int32_t amplitude_q4[SYLLABLE_MAX_PERIODS][SYLLABLE_MAX_HARMONICS];
};

/* Makes up the next syllable, at a level of @rms. */
void babble_speak(struct babble *babble, const struct syllable *syllable, int rms,
		  struct babble_levels *levels);

#endif
