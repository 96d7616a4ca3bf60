/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The paper's code: a CRC-8, Reed-Solomon over GF(64), and a codebook word for each symbol. */
#ifndef DOV_LINK_NARROW_PAPER_H
#define DOV_LINK_NARROW_PAPER_H

#include "link/narrow/format.h"

/* Writes the digits behind the header. */
void paper_encode(const struct format *format, const uint8_t *bytes, uint8_t *digits);

/* Decodes the soft values behind the header. Returns whether the CRC holds for @bytes. */
bool paper_decode(const struct format *format, const struct codebook *book, const int8_t *soft,
		  uint8_t *bytes);

#endif
