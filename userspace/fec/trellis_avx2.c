// SPDX-License-Identifier: GPL-2.0-or-later
/* Viterbi's step through the trellis, in AVX2. */
#include "base/cpu.h"
#include "fec/trellis.h"

#if CPU_AVX2
#include <immintrin.h>

CPU_VECTOR static __m256i load(const int16_t *values)
{
	return _mm256_load_si256((const __m256i *)values);
}

CPU_VECTOR void trellis_step_avx2(const struct trellis *trellis, const struct trellis_soft *soft,
				  const struct trellis_row *from, struct trellis_row *to)
{
	__m256i soft0 = _mm256_set1_epi16(soft->value[0]);
	__m256i soft1 = _mm256_set1_epi16(soft->value[1]);
	__m256i soft2 = _mm256_set1_epi16(soft->value[2]);
	__m256i base = _mm256_set1_epi16(from->metric[0]);
	__m256i *out = (__m256i *)to->metric;

	for (int j = 0; j < TRELLIS_BUTTERFLIES; j += 16) {
		__m256i low, high, branch, even, odd, first, second;

		low = _mm256_sub_epi16(load(&from->metric[j]), base);
		high = _mm256_sub_epi16(load(&from->metric[j + TRELLIS_BUTTERFLIES]), base);
		branch = _mm256_add_epi16(_mm256_sign_epi16(soft0, load(&trellis->sign[0][j])),
					  _mm256_sign_epi16(soft1, load(&trellis->sign[1][j])));
		branch = _mm256_add_epi16(branch,
					  _mm256_sign_epi16(soft2, load(&trellis->sign[2][j])));
		even = _mm256_min_epi16(_mm256_add_epi16(low, branch),
					_mm256_sub_epi16(high, branch));
		odd = _mm256_min_epi16(_mm256_sub_epi16(low, branch),
				       _mm256_add_epi16(high, branch));

		/* Unpacking interleaves within each half of a register. */
		first = _mm256_unpacklo_epi16(even, odd);
		second = _mm256_unpackhi_epi16(even, odd);
		*out++ = _mm256_permute2x128_si256(first, second, 0x20);
		*out++ = _mm256_permute2x128_si256(first, second, 0x31);
	}
}
#endif
