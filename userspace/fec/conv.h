/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The tail-biting convolutional code of constraint length 9, and its list decoder.
 *
 * The message's bits enter most significant first, into a register that starts with the last eight
 * of them. Each gives one coded bit per generator, in the order below. A generator's most
 * significant bit taps the newest bit. Puncturing and interleaving are left to the caller.
 */
#ifndef DOV_FEC_CONV_H
#define DOV_FEC_CONV_H

#include <stdbool.h>
#include <stdint.h>

#include "fec/conv_rate.h"

#define CONV_MAX_BYTES 85
#define CONV_MAX_CODED_BITS (CONV_MAX_BYTES * 8 * CONV_THIRD)
/* No list is longer than this. */
#define CONV_MAX_LIST 1024

/* Writes @size * 8 * @rate bits, one to each element of @coded. */
void conv_encode(enum conv_rate rate, const uint8_t *bytes, int size, uint8_t *coded);

struct conv_decoder;

/* Returns NULL when out of memory. Nothing is allocated afterwards. It serves any rate and size. */
struct conv_decoder *conv_create(void);
void conv_destroy(struct conv_decoder *dec);

/*
 * Writes the likeliest message of @size bytes, and starts a list. @soft has a value for each coded
 * bit: positive for 0, negative for 1, and zero where it was punctured or lost. It is copied.
 * Returns the message's cost: the sum of the magnitudes of the values that it contradicts.
 */
int conv_decode(struct conv_decoder *dec, enum conv_rate rate, const int8_t *soft, int size,
		uint8_t *bytes);

/*
 * Writes the list's next message and its cost, or returns false at the end of the list. No message
 * comes twice, and the cost never falls.
 *
 * The list is that of maximum likelihood, with two exceptions that need heavy noise or a very short
 * message. It lacks the messages that nowhere share eight bits in a row with the first. And when
 * the decoder cannot settle on a first message, it fixes eight bits for the whole list.
 */
bool conv_next(struct conv_decoder *dec, uint8_t *bytes, int *cost);

#endif
