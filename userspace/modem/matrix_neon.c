// SPDX-License-Identifier: GPL-2.0-or-later
/* A matrix applied to a run of vectors, in NEON. */
#include "base/cpu.h"
#include "modem/matrix.h"

#if CPU_NEON
#include <arm_neon.h>

CPU_VECTOR void matrix_apply_neon(const struct matrix *matrix, const int16_t *in, int in_step,
				  int16_t *out, int out_step, int count)
{
	const int rows = matrix->rows, columns = matrix->columns;

	for (; count; count--, in += in_step, out += out_step) {
		const int16_t *cells = matrix->cells_q14;

		for (int row = 0; row < rows; row += MATRIX_BAND) {
			int32x4_t low = vdupq_n_s32(0), high = low;

			for (int i = 0; i < columns; i += 2, cells += 2 * MATRIX_BAND) {
				int16x8x2_t column = vld2q_s16(cells);

				low = vmlal_n_s16(low, vget_low_s16(column.val[0]), in[i]);
				high = vmlal_n_s16(high, vget_high_s16(column.val[0]), in[i]);
				low = vmlal_n_s16(low, vget_low_s16(column.val[1]), in[i + 1]);
				high = vmlal_n_s16(high, vget_high_s16(column.val[1]), in[i + 1]);
			}
			vst1q_s16(out + row,
				  vcombine_s16(vqrshrn_n_s32(low, 14), vqrshrn_n_s32(high, 14)));
		}
	}
}
#endif
