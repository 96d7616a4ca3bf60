/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Some microphones, and a balanced cable in a stereo jack, give the right channel upside down, so
 * that the mean of the two is silence. This turns it over while that is so. No I/O.
 */
#ifndef DOV_SOUND_POLARITY_H
#define DOV_SOUND_POLARITY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* It starts as all zeros. */
struct polarity {
	double sum, difference; /* the recent energies of left plus and minus right */
	bool inverted;
};

/* Takes about 10 ms of frames, of two or more @channels. */
void polarity_mend(struct polarity *polarity, int16_t *frames, size_t count, size_t channels);

#endif
