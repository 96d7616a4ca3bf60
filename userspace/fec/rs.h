/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Shortened Reed-Solomon codes over GF(64) and GF(256), for errors and erasures.
 *
 * A word is its data and then its parity, one symbol to a byte, the highest power of x first. The
 * fields are those of x^6 + x + 1 and x^8 + x^4 + x^3 + x^2 + 1, and the generator's roots are
 * alpha^1 to alpha^parity. A word's length is above the parity and below the size of the field.
 */
#ifndef DOV_FEC_RS_H
#define DOV_FEC_RS_H

#include <stdint.h>

/* The value is the size of the field. Every symbol must be below it. */
enum rs_field {
	RS_GF64 = 64,
	RS_GF256 = 256,
};

#define RS_MAX_LENGTH 255

/* The members are private. There is nothing to free. */
struct rs {
	int order; /* of alpha */
	int parity;
	uint16_t log[RS_GF256];
	uint8_t exp[4 * RS_GF256];
	uint16_t generator_log[RS_MAX_LENGTH];
};

/* @parity is the number of parity symbols in a word, from 0 to the size of the field less 2. */
void rs_init(struct rs *rs, enum rs_field field, int parity);

/* Fills in the parity at the end of a word of @length symbols in all. */
void rs_encode(const struct rs *rs, uint8_t *word, int length);

/*
 * Corrects @word if twice its errors plus its erasures do not exceed the parity. @erasures holds
 * @erased different positions in the word, whose symbols may have any value of the field.
 *
 * Returns the number of errors corrected outside the erasures, or -EBADMSG with the word unchanged.
 * A word with more damage may be turned into another codeword, the likelier the more is erased.
 */
int rs_decode(const struct rs *rs, uint8_t *word, int length, const uint8_t *erasures, int erased);

#endif
