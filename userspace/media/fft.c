// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "media/fft.h"

#define LANES 4

bool fft_init(struct fft *fft, size_t size)
{
	float *rows = calloc(6 * size, sizeof(*rows));

	if (!rows)
		return false;
	*fft = (struct fft){ size,	     rows, rows + size, rows + 2 * size, rows + 3 * size,
			     rows + 4 * size };
	/* The turns that join two transforms of some length start at that index. */
	for (size_t span = LANES; span < size; span *= 2) {
		for (size_t i = 0; i < span; i++) {
			fft->turn_re[span + i] = (float)cos(M_PI * (double)i / (double)span);
			fft->turn_im[span + i] = (float)-sin(M_PI * (double)i / (double)span);
		}
	}
	return true;
}

void fft_free(struct fft *fft)
{
	free(fft->re);
}

/* Radix 2 wants its input in the order of the index's reversed bits. */
static void start_with_fours(struct fft *fft)
{
	const size_t quarter = fft->size / 4;
	const float *x = fft->copy, *y = fft->copy + fft->size;

	memcpy(fft->copy, fft->re, 2 * fft->size * sizeof(*fft->copy));
	for (size_t n = 0, reversed = 0, bit; n < quarter; n++, x++, y++, reversed |= bit) {
		const float a[] = { x[0] + x[2 * quarter], x[0] - x[2 * quarter],
				    x[quarter] + x[3 * quarter], x[quarter] - x[3 * quarter] };
		const float b[] = { y[0] + y[2 * quarter], y[0] - y[2 * quarter],
				    y[quarter] + y[3 * quarter], y[quarter] - y[3 * quarter] };
		const float re[] = { a[0] + a[2], a[1] + b[3], a[0] - a[2], a[1] - b[3] };
		const float im[] = { b[0] + b[2], b[1] - a[3], b[0] - b[2], b[1] + a[3] };

		memcpy(fft->re + reversed, re, sizeof(re));
		memcpy(fft->im + reversed, im, sizeof(im));
		for (bit = fft->size / 2; reversed & bit; bit /= 2)
			reversed ^= bit;
	}
}

static void join(float *restrict even_re, float *restrict even_im, float *restrict odd_re,
		 float *restrict odd_im, const float *turn_re, const float *turn_im)
{
	for (int i = 0; i < LANES; i++) {
		const float re = odd_re[i] * turn_re[i] - odd_im[i] * turn_im[i];
		const float im = odd_re[i] * turn_im[i] + odd_im[i] * turn_re[i];

		odd_re[i] = even_re[i] - re;
		odd_im[i] = even_im[i] - im;
		even_re[i] += re;
		even_im[i] += im;
	}
}

void fft_run(struct fft *fft)
{
	start_with_fours(fft);
	for (size_t span = LANES; span < fft->size; span *= 2) {
		for (size_t start = 0; start < fft->size; start += 2 * span) {
			float *re = fft->re + start, *im = fft->im + start;

			for (size_t i = 0; i < span; i += LANES)
				join(re + i, im + i, re + span + i, im + span + i,
				     fft->turn_re + span + i, fft->turn_im + span + i);
		}
	}
}
