// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "modem/fixed.h"
#include "modem/matrix.h"

void matrix_apply_c(const struct matrix *matrix, const int16_t *in, int in_step, int16_t *out,
		    int out_step, int count)
{
	for (; count; count--, in += in_step, out += out_step) {
		for (int row = 0; row < matrix->rows; row++) {
			const int16_t *cell =
				matrix->cells_q14 + matrix_index(matrix->columns, row, 0);
			int32_t sum = 0;

			for (int i = 0; i < matrix->columns; i += 2, cell += 2 * MATRIX_BAND)
				sum += cell[0] * in[i] + cell[1] * in[i + 1];
			out[row] = saturate16(fixed_round(sum, 14));
		}
	}
}
