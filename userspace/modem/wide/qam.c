// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "base/util.h"
#include "modem/wide/qam.h"

#include "modem/wide/qam.inc"

/* Noise is never taken for less than this share of the signal, which keeps soft values apart. */
#define LEAST_NOISE_SHIFT 8

/* Half the distance between neighbours, by the bits of one part: 1 / sqrt(2, 10 or 42). */
static const int half_step_q12[] = { 0, 2896, 1295, 632 };

static int level(const uint8_t *bit, int count)
{
	int odd = 1 - 2 * bit[count - 1];

	for (int i = 1; i < count; i++)
		odd = (1 - 2 * bit[count - 1 - i]) * ((1 << i) - odd);
	return odd * half_step_q12[MIN(count, QAM_MAX_BITS / 2)];
}

struct iq qam_point(const uint8_t *bit, int bits)
{
	return (struct iq){ level(bit, bits / 2), level(bit + bits / 2, bits / 2) };
}

struct qam_slicer qam_slicer(int bits, struct iq gain, int64_t noise)
{
	const int64_t power = iq_power(gain), half_q12 = half_step_q12[bits / 2];
	const int64_t scale_q32 = (4 * QAM_SOFT_PER_NAT * half_q12 << 20) /
				  (MAX(noise, power >> LEAST_NOISE_SHIFT) + 1);

	return (struct qam_slicer){
		.bits = bits,
		.re_q16 = gain.re * scale_q32 >> 16,
		.im_q16 = gain.im * scale_q32 >> 16,
		.step_q8 = (power * scale_q32 >> 16) * half_q12 >> 20,
	};
}

/* Each bit is judged by the nearest point with a 0 and the nearest with a 1. */
static void soften_part(int64_t part_q8, int32_t step_q8, int count, int8_t *soft)
{
	for (int half = 1 << (count - 1); half; half /= 2) {
		const int64_t size_q8 = llabs(part_q8);
		int64_t sum_q8 = size_q8;

		for (int i = 1; i < half; i++)
			sum_q8 += MAX(size_q8 - 2 * i * step_q8, 0);
		sum_q8 = MIN(fixed_round(sum_q8, 8), INT8_MAX);
		*soft++ = (int8_t)(part_q8 < 0 ? -sum_q8 : sum_q8);
		part_q8 = half * step_q8 - size_q8;
	}
}

void qam_soften(const struct qam_slicer *slicer, struct iq value, int trust_q8, int8_t *soft)
{
	const int64_t re = value.re * trust_q8, im = value.im * trust_q8;
	const int32_t step_q8 = slicer->step_q8 * trust_q8 >> 8;
	const int count = slicer->bits / 2;

	soften_part((re * slicer->re_q16 + im * slicer->im_q16) >> 16, step_q8, count, soft);
	soften_part((im * slicer->re_q16 - re * slicer->im_q16) >> 16, step_q8, count,
		    soft + count);
}

int qam_certainty_q8(const int8_t *soft, int count)
{
	int sum_q8 = 0;

	for (int i = 0; i < count; i++)
		sum_q8 += certainty_q8[abs(soft[i])];
	return sum_q8;
}

int qam_capacity_q8(int bits, int snr_db_q8)
{
	const int above_q8 =
		CLAMP(snr_db_q8, QAM_LEAST_DB * 256, QAM_MOST_DB * 256 - 1) - QAM_LEAST_DB * 256;
	const int16_t *known_q8 = &capacity_q8[bits / 2][above_q8 >> 8];

	return known_q8[0] + ((known_q8[1] - known_q8[0]) * (above_q8 & 255) >> 8);
}
