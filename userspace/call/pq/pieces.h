/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A message as numbered pieces, of which any that add up to its size give it back. Each of a
 * piece's bytes belongs to another Reed-Solomon word.
 */
#ifndef DOV_CALL_PQ_PIECES_H
#define DOV_CALL_PQ_PIECES_H

#include <stdbool.h>
#include <stddef.h>

#include "fec/rs.h"

#define PIECE_BYTES 11
#define PIECE_NUMBERS RS_MAX_LENGTH

struct pieces {
	uint8_t bytes[PIECE_NUMBERS * PIECE_BYTES]; /* the message, zeros, and the parity */
	/* The rest is private. */
	struct rs rs;
	bool present[PIECE_NUMBERS];
	int missing; /* before the message can be restored */
	int restored; /* words */
};

/* Makes all the pieces of a message. */
void pieces_encode(struct pieces *pieces, const uint8_t *message, size_t size);
/* Gives @count pieces in a row. After the last number comes 0. */
void pieces_get(const struct pieces *pieces, int first, int count, uint8_t *bytes);

/* Starts to collect a message of @size. */
void pieces_await(struct pieces *pieces, size_t size);
/* Takes what pieces_get() gave. */
void pieces_put(struct pieces *pieces, int first, int count, const uint8_t *bytes);
/*
 * Returns whether the message is whole. Once there are enough pieces that takes a few calls, so
 * that none is slow. The call that returns true does no work.
 */
bool pieces_restore(struct pieces *pieces);

#endif
