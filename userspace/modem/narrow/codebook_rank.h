/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * How a codebook is stored, and the hot loop of its search.
 *
 * A word is a lower half of four harmonics and an upper half. A codebook falls into classes, and
 * within a class every lower half goes with every upper half, each with either sign. So the halves
 * are ranked apart: the codebook of 4096 is 4 classes of 32 x 32, and takes 128 half correlations.
 */
#ifndef DOV_MODEM_NARROW_CODEBOOK_RANK_H
#define DOV_MODEM_NARROW_CODEBOOK_RANK_H

#include <stdint.h>

#define CODEBOOK_HARMONICS 8
#define CODEBOOK_HALF (CODEBOOK_HARMONICS / 2)
/* A block ranks four classes at once. Lane 2c has the lower halves of class c, 2c + 1 the upper. */
#define CODEBOOK_LANES 8
#define CODEBOOK_BLOCK_CLASSES (CODEBOOK_LANES / 2)

/* A half word in each lane, as the real and imaginary parts of j^digit. */
struct codebook_row {
	_Alignas(32) int16_t point[CODEBOOK_HALF][CODEBOOK_LANES][2];
};

struct codebook_table {
	int blocks;
	int depth; /* the rows in a block: a class's halves, up to their sign */
	const struct codebook_row *rows;
};

/*
 * A rank is a half word's score with the better sign, then its row counted from the end, so that
 * the first row wins a tie, and last a bit that says it was negated.
 */
#define CODEBOOK_RANK_SHIFT 5
#define CODEBOOK_MAX_DEPTH (1 << (CODEBOOK_RANK_SHIFT - 1))
#define CODEBOOK_RANK_ROW(row) (2 * (CODEBOOK_MAX_DEPTH - 1 - (row)))

struct codebook_ranks {
	int32_t best[CODEBOOK_LANES];
	int32_t second[CODEBOOK_LANES]; /* -1 if there is one row only */
};

typedef void codebook_rank_fn(const struct codebook_row *rows, int depth,
			      const int16_t values[2 * CODEBOOK_HARMONICS],
			      struct codebook_ranks *ranks);
codebook_rank_fn codebook_rank_c, codebook_rank_avx2, codebook_rank_neon;

#endif
