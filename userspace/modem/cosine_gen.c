// SPDX-License-Identifier: GPL-2.0-or-later
/* Prints a turn of the cosine, in Q14. */
#include <math.h>
#include <stdio.h>

#include "modem/fixed.h"

int main(void)
{
	for (int i = 0; i < FIXED_TURN; i++)
		printf("%ld,\n", lround(16384 * cos(2 * M_PI * i / FIXED_TURN)));
	return 0;
}
