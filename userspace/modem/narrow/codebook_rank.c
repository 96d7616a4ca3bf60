// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "base/util.h"
#include "modem/narrow/codebook_rank.h"

void codebook_rank_c(const struct codebook_row *rows, int depth,
		     const int16_t values[2 * CODEBOOK_HARMONICS], struct codebook_ranks *ranks)
{
	for (int lane = 0; lane < CODEBOOK_LANES; lane++) {
		const int16_t *half = &values[lane % 2 * 2 * CODEBOOK_HALF];
		int32_t best = -1, second = -1;

		for (int row = 0; row < depth; row++) {
			int32_t score = 0, rank;

			for (int k = 0; k < CODEBOOK_HALF; k++)
				score += rows[row].point[k][lane][0] * half[2 * k] +
					 rows[row].point[k][lane][1] * half[2 * k + 1];
			rank = abs(score) << CODEBOOK_RANK_SHIFT | CODEBOOK_RANK_ROW(row) |
			       (score < 0);
			second = MAX(second, MIN(best, rank));
			best = MAX(best, rank);
		}
		ranks->best[lane] = best;
		ranks->second[lane] = second;
	}
}
