/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The codebooks of the paper's modes, and the search for the word nearest to a received symbol.
 *
 * A word has a digit d for each harmonic, from 400 Hz to 3200 Hz, which is sent as
 * cos(2 pi f t + d * 90 degrees) with t = 0 at the first of the symbol's 20 samples. Word 2m + 1 is
 * the negated waveform of word 2m.
 */
#ifndef DOV_MODEM_NARROW_CODEBOOK_H
#define DOV_MODEM_NARROW_CODEBOOK_H

#include "modem/narrow/codebook_rank.h"

/* The value is the number of bits that a word carries. */
enum codebook_id {
	CODEBOOK_64 = 6,
	CODEBOOK_4096 = 12,
};

struct codebook_match {
	int index;
	int32_t score; /* the sum over the harmonics of Re(value * conj(j^digit)) */
	int32_t margin; /* by which it beats every other word's score; 0 in a tie */
};

/* Digit @harmonic, from 0 to 3, of word @index. */
int codebook_digit(enum codebook_id id, int index, int harmonic);

struct codebook;

/* Returns NULL when out of memory. */
struct codebook *codebook_create(enum codebook_id id);
void codebook_destroy(struct codebook *book);

/*
 * Finds the word with the highest score (equation 10). @values holds the real and then the
 * imaginary part of each harmonic, already weighted and turned back by the line's phase.
 * Of words that tie, it finds the first.
 */
struct codebook_match codebook_search(const struct codebook *book,
				      const int16_t values[2 * CODEBOOK_HARMONICS]);

#endif
