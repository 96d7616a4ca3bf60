// SPDX-License-Identifier: GPL-2.0-or-later
/* The hot loop of a codebook's search, in NEON. */
#include "base/cpu.h"
#include "modem/narrow/codebook_rank.h"

#if CPU_NEON
#include <arm_neon.h>

/* One part of harmonic @k, for two classes' lanes. */
CPU_VECTOR static int16x4_t load_part(const int16_t *values, int k, int part)
{
	return vzip_s16(vdup_n_s16(values[2 * k + part]),
			vdup_n_s16(values[2 * (CODEBOOK_HALF + k) + part]))
		.val[0];
}

CPU_VECTOR void codebook_rank_neon(const struct codebook_row *rows, int depth,
				   const int16_t values[2 * CODEBOOK_HARMONICS],
				   struct codebook_ranks *ranks)
{
	int16x4_t re[CODEBOOK_HALF], im[CODEBOOK_HALF];

	for (int k = 0; k < CODEBOOK_HALF; k++) {
		re[k] = load_part(values, k, 0);
		im[k] = load_part(values, k, 1);
	}

	for (int lane = 0; lane < CODEBOOK_LANES; lane += 4) {
		int32x4_t best = vdupq_n_s32(-1), second = best;

		for (int row = 0; row < depth; row++) {
			int32x4_t score = vdupq_n_s32(0), rank;

#pragma GCC unroll 4
			for (int k = 0; k < CODEBOOK_HALF; k++) {
				int16x4x2_t point = vld2_s16(rows[row].point[k][lane]);

				score = vmlal_s16(score, point.val[0], re[k]);
				score = vmlal_s16(score, point.val[1], im[k]);
			}
			rank = vshlq_n_s32(vabsq_s32(score), CODEBOOK_RANK_SHIFT);
			rank = vorrq_s32(rank, vdupq_n_s32(CODEBOOK_RANK_ROW(row)));
			rank = vsubq_s32(rank, vshrq_n_s32(score, 31));
			second = vmaxq_s32(second, vminq_s32(best, rank));
			best = vmaxq_s32(best, rank);
		}
		vst1q_s32(&ranks->best[lane], best);
		vst1q_s32(&ranks->second[lane], second);
	}
}
#endif
