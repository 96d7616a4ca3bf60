/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Around the code in every numbered mode: whitening before, puncturing and interleaving after. */
#ifndef DOV_FEC_SPREAD_H
#define DOV_FEC_SPREAD_H

#include <stdint.h>

/*
 * Keeps runs of equal bytes from making a steady tone, and silence from decoding as zeros. It is
 * its own inverse.
 */
void spread_whiten(uint8_t *bytes, int size);

/*
 * Writes the place among the @sent bits of each of the @coded ones, or -1 where it is punctured.
 * Punctures are evenly spaced, and each place is @stride on from the last, which must have no
 * factor in common with @sent.
 */
void spread_places(int coded, int sent, int stride, int16_t *places);

#endif
