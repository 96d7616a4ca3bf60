/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The fast Fourier transform, with the parts in rows of their own so that it runs on vectors. */
#ifndef DOV_MEDIA_FFT_H
#define DOV_MEDIA_FFT_H

#include <stdbool.h>
#include <stddef.h>

struct fft {
	size_t size;
	float *re, *im; /* what is transformed, in place */
	float *turn_re, *turn_im, *copy; /* private */
};

/* @size is a power of two, from 4 on. Returns false when out of memory. */
bool fft_init(struct fft *fft, size_t size);
/* Takes all zeros too. */
void fft_free(struct fft *fft);

/* Bin k becomes the sum over n of x[n] exp(-2 pi i k n / size). */
void fft_run(struct fft *fft);

#endif
