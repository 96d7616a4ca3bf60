// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "fec/trellis.h"

int trellis_coded_bit(enum conv_rate rate, int i, unsigned int reg)
{
	/* The generators of conv.h, with their bits reversed to match the register. */
	static const uint16_t generators[][CONV_THIRD] = {
		[CONV_HALF] = { 0435, 0657 },
		[CONV_THIRD] = { 0755, 0633, 0447 },
	};

	return __builtin_parity(reg & generators[rate][i]);
}

void trellis_init(struct trellis *trellis, enum conv_rate rate)
{
	memset(trellis, 0, sizeof(*trellis));
	for (int i = 0; i < (int)rate; i++)
		for (int j = 0; j < TRELLIS_BUTTERFLIES; j++)
			trellis->sign[i][j] = 2 * trellis_coded_bit(rate, i, 2 * j) - 1;
}

void trellis_step_c(const struct trellis *trellis, const struct trellis_soft *soft,
		    const struct trellis_row *from, struct trellis_row *to)
{
	const struct trellis_soft values = *soft;
	int base = from->metric[0];

	for (int j = 0; j < TRELLIS_BUTTERFLIES; j++) {
		int branch = trellis_branch(trellis, &values, j);
		int low = from->metric[j] - base;
		int high = from->metric[j + TRELLIS_BUTTERFLIES] - base;

		to->metric[2 * j] = MIN(low + branch, high - branch);
		to->metric[2 * j + 1] = MIN(low - branch, high + branch);
	}
}
