/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The numbered modes' code: one convolutional codeword, punctured and spread over the frame. */
#ifndef DOV_LINK_NARROW_NUMBERED_H
#define DOV_LINK_NARROW_NUMBERED_H

#include "link/narrow/format.h"

/* Writes the digits behind the header. */
void numbered_encode(const struct format *format, const uint8_t *bytes, uint8_t *digits);

/* As conv_decode(), from the soft values behind the header. conv_next() goes on from there. */
void numbered_decode(const struct format *format, struct conv_decoder *decoder, const int8_t *soft,
		     uint8_t *bytes);

#endif
