/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A frame's bytes to its digits, and soft values to guesses at its bytes, in any mode. */
#ifndef DOV_LINK_NARROW_CODER_H
#define DOV_LINK_NARROW_CODER_H

#include <limits.h>

#include "link/narrow/format.h"
#include "modem/narrow/soft.h"

/* Writes a digit for every slot, the header's included. */
void coder_encode(const struct format *format, const uint8_t *bytes, uint8_t *digits);

struct coder;

/* Returns NULL when out of memory. */
struct coder *coder_create(void);
void coder_destroy(struct coder *coder);

/* Writes the likeliest guess, if there is one. */
bool coder_decode(struct coder *coder, const struct format *format, const struct soft *soft,
		  uint8_t *bytes);

/* After a guess from coder_decode(), writes the next likeliest, if there is one. */
bool coder_next(struct coder *coder, const struct format *format, uint8_t *bytes);

/*
 * As coder_decode(), but returns the evidence, in bits, that @soft comes from a frame at all. Noise
 * reaches N bits less often than once in 2^N tries. With no guess it is INT_MIN.
 */
int coder_weigh(struct coder *coder, const struct format *format, const struct soft *soft,
		uint8_t *bytes);

#endif
