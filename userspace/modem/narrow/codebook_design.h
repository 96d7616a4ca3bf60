/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The paper's Algorithm 1: a greedy search for words of 4-PSK digits that lie far apart. */
#ifndef DOV_MODEM_NARROW_CODEBOOK_DESIGN_H
#define DOV_MODEM_NARROW_CODEBOOK_DESIGN_H

#include <stdint.h>

#define CODEBOOK_DESIGN_MAX_HARMONICS 10

/* A word has two bits for each digit, the first harmonic's lowest. */
static inline int codebook_word_digit(uint32_t word, int harmonic)
{
	return word >> 2 * harmonic & 3;
}

/* Adds digit to digit, modulo 4. */
static inline uint32_t codebook_word_add(uint32_t a, uint32_t b)
{
	return a ^ b ^ (a & b & 0x55555555) << 1;
}

/*
 * Writes @size words of @harmonics digits. @size is even, and at most 4 ^ @harmonics. Word 2m + 1
 * is word 2m with 2 added to each digit, and a codebook is the start of every larger one.
 *
 * Returns the least Lee distance between two of the words, -EINVAL or -ENOMEM.
 */
int codebook_design(int harmonics, int size, uint32_t *words);

#endif
