// SPDX-License-Identifier: GPL-2.0-or-later
/* The fast Fourier transform against its definition. */
#include <complex.h>
#include <math.h>

#include "media/fft.h"
#include "unit/unit.h"

#define MAX_SIZE 512

static void every_size_gives_the_sums_of_the_definition(void **state)
{
	(void)state;
	for (int size = 4; size <= MAX_SIZE; size *= 2) {
		double complex x[MAX_SIZE];
		struct fft fft;

		assert_true(fft_init(&fft, size));
		for (int n = 0; n < size; n++) {
			fft.re[n] = (float)unit_below(2001) - 1000;
			fft.im[n] = (float)unit_below(2001) - 1000;
			x[n] = fft.re[n] + I * fft.im[n];
		}
		fft_run(&fft);
		for (int k = 0; k < size; k++) {
			double complex sum = 0;

			for (int n = 0; n < size; n++)
				sum += x[n] * cexp(-2 * M_PI * I * k * n / size);
			assert_true(cabs(sum - (fft.re[k] + I * fft.im[k])) < 0.1);
		}
		fft_free(&fft);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_size_gives_the_sums_of_the_definition),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
