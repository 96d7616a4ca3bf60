/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A voiced frame's bytes to its digits, and soft values to guesses at its bytes. */
#ifndef DOV_LINK_VOICED_CODE_H
#define DOV_LINK_VOICED_CODE_H

#include "fec/conv.h"
#include "link/mode.h"
#include "modem/voiced/response.h"

/* The two modes differ only in their pilots and in the bytes that they hold. */
#define VOICED_KIND(mode) ((int)(mode)-MODE_700_VOICED)
#define VOICED_MODE(kind) ((enum mode_id)(MODE_700_VOICED + (kind)))

/* Writes a digit for every slot of @syllable, the pilots included. */
void voiced_encode(enum mode_id mode, const struct syllable *syllable, const uint8_t *bytes,
		   uint8_t *digits);

/*
 * Writes the likeliest guess, and returns the evidence, in bits, that @soft comes from a frame at
 * all. Noise reaches N bits about once in 2^N tries.
 */
int voiced_decode(struct conv_decoder *decoder, enum mode_id mode, const struct syllable *syllable,
		  const struct voiced_soft *soft, uint8_t *bytes);

/* After voiced_decode(), writes the next likeliest guess, if there is one. */
bool voiced_decode_next(struct conv_decoder *decoder, enum mode_id mode, uint8_t *bytes);

#endif
