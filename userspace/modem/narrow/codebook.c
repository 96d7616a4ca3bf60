// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From the top down, an index holds the word's class, the rows of its lower and upper halves, a bit
 * that negates the upper half, and a bit that negates both.
 */
#include <stdbool.h>
#include <stdlib.h>

#include "base/cpu.h"
#include "base/util.h"
#include "modem/narrow/codebook.h"

#include "modem/narrow/codebook.inc"

struct codebook {
	const struct codebook_table *table;
	codebook_rank_fn *rank;
};

static const struct codebook_table *table_of(enum codebook_id id)
{
	return id == CODEBOOK_64 ? &table_64 : &table_4096;
}

int codebook_digit(enum codebook_id id, int index, int harmonic)
{
	const struct codebook_table *table = table_of(id);
	int depth = table->depth, upper = harmonic / CODEBOOK_HALF;
	int which = index / (4 * depth * depth);
	int row = index / (upper ? 4 : 4 * depth) % depth;
	int negated = (index ^ (upper & index >> 1)) & 1;
	const struct codebook_row *rows = &table->rows[which / CODEBOOK_BLOCK_CLASSES * depth];
	const int16_t *point = rows[row].point[harmonic % CODEBOOK_HALF]
					      [which % CODEBOOK_BLOCK_CLASSES * 2 + upper];

	return (point[0] ? 1 - point[0] : 2 - point[1]) ^ 2 * negated;
}

struct codebook *codebook_create(enum codebook_id id)
{
	struct codebook *book = malloc(sizeof(*book));

	if (book)
		*book = (struct codebook){ table_of(id), CPU_PICK(codebook_rank) };
	return book;
}

void codebook_destroy(struct codebook *book)
{
	free(book);
}

static int32_t score_of(int32_t rank)
{
	return rank >> CODEBOOK_RANK_SHIFT;
}

static int row_of(int32_t rank)
{
	return CODEBOOK_MAX_DEPTH - 1 - rank / 2 % CODEBOOK_MAX_DEPTH;
}

static int index_of(int which, int depth, int32_t lower, int32_t upper)
{
	/* A half that scores 0 is as good with either sign. The other's gives the lower index. */
	bool lower_negated = (score_of(lower) ? lower : upper) & 1;
	bool upper_negated = (score_of(upper) ? upper : lower) & 1;

	return ((which * depth + row_of(lower)) * depth + row_of(upper)) * 4 +
	       2 * (lower_negated != upper_negated) + lower_negated;
}

/* What is lost by taking the next best half in @lane: another row, or else the other sign. */
static int32_t lane_margin(const struct codebook_ranks *ranks, int lane)
{
	int32_t best = score_of(ranks->best[lane]);

	return ranks->second[lane] < 0 ? 2 * best : best - score_of(ranks->second[lane]);
}

struct codebook_match codebook_search(const struct codebook *book,
				      const int16_t values[2 * CODEBOOK_HARMONICS])
{
	const struct codebook_table *table = book->table;
	struct codebook_match match = { .score = -1 };

	for (int block = 0; block < table->blocks; block++) {
		struct codebook_ranks ranks;

		book->rank(&table->rows[block * table->depth], table->depth, values, &ranks);
		for (int lane = 0; lane < CODEBOOK_LANES; lane += 2) {
			int32_t lower = ranks.best[lane], upper = ranks.best[lane + 1];
			int32_t gain = score_of(lower) + score_of(upper) - match.score, margin;

			if (gain <= 0) {
				match.margin = MIN(match.margin, -gain);
				continue;
			}
			margin = MIN(lane_margin(&ranks, lane), lane_margin(&ranks, lane + 1));
			match.margin = match.score < 0 ? margin : MIN(margin, gain);
			match.score += gain;
			match.index = index_of(block * CODEBOOK_BLOCK_CLASSES + lane / 2,
					       table->depth, lower, upper);
		}
	}
	return match;
}
