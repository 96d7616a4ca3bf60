// SPDX-License-Identifier: GPL-2.0-or-later
/* Viterbi's step through the trellis, in NEON. */
#include "base/cpu.h"
#include "fec/trellis.h"

#if CPU_NEON
#include <arm_neon.h>

CPU_VECTOR void trellis_step_neon(const struct trellis *trellis, const struct trellis_soft *soft,
				  const struct trellis_row *from, struct trellis_row *to)
{
	const struct trellis_soft values = *soft;
	int16x8_t base = vdupq_n_s16(from->metric[0]);

	for (int j = 0; j < TRELLIS_BUTTERFLIES; j += 8) {
		int16x8_t low = vsubq_s16(vld1q_s16(&from->metric[j]), base);
		int16x8_t high = vsubq_s16(vld1q_s16(&from->metric[j + TRELLIS_BUTTERFLIES]), base);
		int16x8_t branch = vmulq_n_s16(vld1q_s16(&trellis->sign[0][j]), values.value[0]);
		int16x8x2_t next;

		branch = vmlaq_n_s16(branch, vld1q_s16(&trellis->sign[1][j]), values.value[1]);
		branch = vmlaq_n_s16(branch, vld1q_s16(&trellis->sign[2][j]), values.value[2]);
		next.val[0] = vminq_s16(vaddq_s16(low, branch), vsubq_s16(high, branch));
		next.val[1] = vminq_s16(vsubq_s16(low, branch), vaddq_s16(high, branch));
		vst2q_s16(&to->metric[2 * j], next);
	}
}
#endif
