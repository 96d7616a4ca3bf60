// SPDX-License-Identifier: GPL-2.0-or-later
/* Prints log(cosh(x)) - x in Q12, for x in Q8, as far as it still changes. */
#include <math.h>
#include <stdio.h>

int main(void)
{
	for (int x_q8 = 0; x_q8 < 1024; x_q8++)
		printf("%ld,\n", lround(4096 * (log(cosh(x_q8 / 256.0)) - x_q8 / 256.0)));
	return 0;
}
