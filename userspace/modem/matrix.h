/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The modem's one hot loop: a matrix applied to a run of vectors. It synthesises symbols, takes
 * them apart, interpolates between samples and correlates with headers.
 */
#ifndef DOV_MODEM_MATRIX_H
#define DOV_MODEM_MATRIX_H

#include <stdint.h>

/* The number of rows is a multiple of this, and the number of columns is even. */
#define MATRIX_BAND 8

struct matrix {
	int rows, columns;
	/* Placed by matrix_index(). The magnitudes in a row must add up to less than 4. */
	const int16_t *cells_q14;
};

/* A band of rows is stored two columns at a time, which suits a multiply-and-add of pairs. */
static inline int matrix_index(int columns, int row, int column)
{
	return row / MATRIX_BAND * MATRIX_BAND * columns + column / 2 * 2 * MATRIX_BAND +
	       row % MATRIX_BAND * 2 + column % 2;
}

/*
 * Multiplies @count vectors, which start every @in_step values in @in. The products, rounded and
 * saturated, start every @out_step values in @out; where they overlap, the later one stays.
 */
typedef void matrix_apply_fn(const struct matrix *matrix, const int16_t *in, int in_step,
			     int16_t *out, int out_step, int count);
matrix_apply_fn matrix_apply_c, matrix_apply_avx2, matrix_apply_neon;

#endif
