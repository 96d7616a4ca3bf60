// SPDX-License-Identifier: GPL-2.0-or-later
/* The hot loop of a codebook's search, in AVX2. */
#include "base/cpu.h"
#include "modem/narrow/codebook_rank.h"

#if CPU_AVX2
#include <immintrin.h>

CPU_VECTOR void codebook_rank_avx2(const struct codebook_row *rows, int depth,
				   const int16_t values[2 * CODEBOOK_HARMONICS],
				   struct codebook_ranks *ranks)
{
	__m256i all = _mm256_loadu_si256((const __m256i *)values), value[CODEBOOK_HALF];
	__m256i best = _mm256_set1_epi32(-1), second = best;

	for (int k = 0; k < CODEBOOK_HALF; k++)
		value[k] = _mm256_permutevar8x32_epi32(
			all, _mm256_set1_epi64x((int64_t)(CODEBOOK_HALF + k) << 32 | k));

	for (int row = 0; row < depth; row++) {
		const __m256i *point = (const __m256i *)rows[row].point;
		__m256i score = _mm256_setzero_si256(), rank;

#pragma GCC unroll 4
		for (int k = 0; k < CODEBOOK_HALF; k++)
			score = _mm256_add_epi32(score, _mm256_madd_epi16(point[k], value[k]));
		rank = _mm256_slli_epi32(_mm256_abs_epi32(score), CODEBOOK_RANK_SHIFT);
		rank = _mm256_or_si256(rank, _mm256_set1_epi32(CODEBOOK_RANK_ROW(row)));
		rank = _mm256_or_si256(rank, _mm256_srli_epi32(score, 31));
		second = _mm256_max_epi32(second, _mm256_min_epi32(best, rank));
		best = _mm256_max_epi32(best, rank);
	}
	_mm256_storeu_si256((__m256i *)ranks->best, best);
	_mm256_storeu_si256((__m256i *)ranks->second, second);
}
#endif
