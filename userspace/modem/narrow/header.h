/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The known symbols that start every frame, and the search for them at any phase and level. */
#ifndef DOV_MODEM_NARROW_HEADER_H
#define DOV_MODEM_NARROW_HEADER_H

#include "modem/narrow/waveform.h"

#define HEADER_MAX_SLOTS 32
#define HEADER_MAX_SAMPLES 80
/* header_find() tries at most this many starts. */
#define HEADER_MAX_SPAN 40
/* It reads one sample before the first of them, and this many past the last one's header. */
#define HEADER_OVERRUN (2 * MATRIX_BAND)

struct header {
	int symbols, samples, slots;
	int threshold_q8;
	uint8_t digits[HEADER_MAX_SLOTS];
	matrix_apply_fn *apply;
	/* The correlation at a band of starts: the real parts, then the imaginary parts. */
	int16_t filter_q14[2 * MATRIX_BAND * (HEADER_MAX_SAMPLES + MATRIX_BAND)];
};

/*
 * A match is the share of the samples' energy that the header explains: about 1 on a clean line,
 * and a half where the distortion is as strong as the signal. Less than @threshold_q8 is no match.
 */
void header_init(struct header *header, const struct waveform *wave, const uint8_t *digits,
		 int symbols, int threshold_q8);

/* Returns the match of the best peak in the first @span starts, a multiple of MATRIX_BAND; or 0. */
int header_find(const struct header *header, const int16_t *samples, int span, int32_t *start_q16);

#endif
