// SPDX-License-Identifier: GPL-2.0-or-later
#include "modem/fixed.h"

#define LN2_Q16 45426

static const int16_t cosine_q14[FIXED_TURN] = {
#include "modem/cosine.inc"
};

struct iq fixed_phasor(int angle)
{
	int i = angle % FIXED_TURN + FIXED_TURN;

	return (struct iq){ cosine_q14[i % FIXED_TURN],
			    cosine_q14[(i + FIXED_TURN * 3 / 4) % FIXED_TURN] };
}

uint32_t fixed_sqrt(uint64_t x)
{
	uint64_t root = 0;

	if (!x)
		return 0;
	for (uint64_t bit = 1ULL << (63 - __builtin_clzll(x)) / 2; bit; bit >>= 1)
		if ((root | bit) * (root | bit) <= x)
			root |= bit;
	return root;
}

static int log2_q12(uint64_t x)
{
	int zeros = __builtin_clzll(x);
	int64_t part_q16 = (int64_t)(x << zeros >> 47) - 65536;
	/* log2(1 + p) is within 0.0002 of p + p (1 - p) (0.4381 - 0.2367 p + 0.0803 p^2). */
	int64_t bend_q16 = 28711 - ((15512 - (5263 * part_q16 >> 16)) * part_q16 >> 16);

	bend_q16 = bend_q16 * part_q16 * (65536 - part_q16) >> 32;
	return (63 - zeros) * 4096 + fixed_round(part_q16 + bend_q16, 4);
}

int fixed_log_q12(uint64_t x, uint64_t y)
{
	return fixed_round((int64_t)(log2_q12(x) - log2_q12(y)) * LN2_Q16, 16);
}
