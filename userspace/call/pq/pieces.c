// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "call/pq/pieces.h"

#define WORDS_AT_A_TIME 4

static void get_word(const struct pieces *pieces, int column, uint8_t word[PIECE_NUMBERS])
{
	for (int number = 0; number < PIECE_NUMBERS; number++)
		word[number] = pieces->bytes[number * PIECE_BYTES + column];
}

static void put_word(struct pieces *pieces, int column, const uint8_t word[PIECE_NUMBERS])
{
	for (int number = 0; number < PIECE_NUMBERS; number++)
		pieces->bytes[number * PIECE_BYTES + column] = word[number];
}

void pieces_await(struct pieces *pieces, size_t size)
{
	memset(pieces, 0, sizeof(*pieces));
	pieces->missing = (int)DIV_ROUND_UP(size, PIECE_BYTES);
	rs_init(&pieces->rs, RS_GF256, PIECE_NUMBERS - pieces->missing);
}

void pieces_encode(struct pieces *pieces, const uint8_t *message, size_t size)
{
	uint8_t word[PIECE_NUMBERS];

	pieces_await(pieces, size);
	memcpy(pieces->bytes, message, size);
	for (int column = 0; column < PIECE_BYTES; column++) {
		get_word(pieces, column, word);
		rs_encode(&pieces->rs, word, PIECE_NUMBERS);
		put_word(pieces, column, word);
	}
}

void pieces_get(const struct pieces *pieces, int first, int count, uint8_t *bytes)
{
	for (int i = 0; i < count; i++)
		memcpy(bytes + i * PIECE_BYTES,
		       pieces->bytes + (first + i) % PIECE_NUMBERS * PIECE_BYTES, PIECE_BYTES);
}

void pieces_put(struct pieces *pieces, int first, int count, const uint8_t *bytes)
{
	for (int i = 0; i < count && pieces->missing; i++) {
		const int number = (first + i) % PIECE_NUMBERS;

		if (pieces->present[number])
			continue;
		memcpy(pieces->bytes + number * PIECE_BYTES, bytes + i * PIECE_BYTES, PIECE_BYTES);
		pieces->present[number] = true;
		pieces->missing--;
	}
}

bool pieces_restore(struct pieces *pieces)
{
	const int end = MIN(pieces->restored + WORDS_AT_A_TIME, PIECE_BYTES);
	uint8_t word[PIECE_NUMBERS], erasures[PIECE_NUMBERS];
	int erased = 0;

	if (pieces->missing || pieces->restored == PIECE_BYTES)
		return !pieces->missing;
	for (int number = 0; number < PIECE_NUMBERS; number++)
		if (!pieces->present[number])
			erasures[erased++] = number;
	for (; pieces->restored < end; pieces->restored++) {
		get_word(pieces, pieces->restored, word);
		/* With as many erasures as parity, it cannot fail. */
		rs_decode(&pieces->rs, word, PIECE_NUMBERS, erasures, erased);
		put_word(pieces, pieces->restored, word);
	}
	return false;
}
