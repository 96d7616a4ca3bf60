// SPDX-License-Identifier: GPL-2.0-or-later
/* A matrix applied to a run of vectors, in AVX2. */
#include <string.h>

#include "base/cpu.h"
#include "modem/matrix.h"

#if CPU_AVX2
#include <immintrin.h>

CPU_VECTOR void matrix_apply_avx2(const struct matrix *matrix, const int16_t *in, int in_step,
				  int16_t *out, int out_step, int count)
{
	const int rows = matrix->rows, columns = matrix->columns;

	for (; count; count--, in += in_step, out += out_step) {
		const __m256i *cells = (const __m256i *)matrix->cells_q14;

		for (int row = 0; row < rows; row += MATRIX_BAND) {
			__m256i sum = _mm256_set1_epi32(1 << 13);

			for (int i = 0; i < columns; i += 2) {
				int32_t pair;

				memcpy(&pair, in + i, sizeof(pair));
				sum = _mm256_add_epi32(
					sum, _mm256_madd_epi16(_mm256_loadu_si256(cells++),
							       _mm256_set1_epi32(pair)));
			}
			sum = _mm256_srai_epi32(sum, 14);
			_mm_storeu_si128((__m128i *)(out + row),
					 _mm_packs_epi32(_mm256_castsi256_si128(sum),
							 _mm256_extracti128_si256(sum, 1)));
		}
	}
}
#endif
