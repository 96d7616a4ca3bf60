// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "modem/narrow/header.h"

#define MAX_STARTS (HEADER_MAX_SPAN + MATRIX_BAND)

void header_init(struct header *header, const struct waveform *wave, const uint8_t *digits,
		 int symbols, int threshold_q8)
{
	const int length = wave->shape.symbol_samples, harmonics = wave->shape.harmonics;
	const int samples = symbols * length, columns = samples + MATRIX_BAND;

	*header = (struct header){
		.symbols = symbols,
		.samples = samples,
		.slots = symbols * harmonics,
		.threshold_q8 = threshold_q8,
		.apply = wave->apply,
	};
	memcpy(header->digits, digits, header->slots);

	for (int n = 0; n < samples; n++) {
		int re_q14 = 0, im_q14 = 0;

		for (int k = 0; k < harmonics; k++) {
			int digit = digits[n / length * harmonics + k];
			struct iq phasor =
				fixed_phasor(n * waveform_step(wave, k) + digit * FIXED_TURN / 4);

			re_q14 += phasor.re;
			im_q14 += phasor.im;
		}
		for (int row = 0; row < MATRIX_BAND; row++) {
			header->filter_q14[matrix_index(columns, row, n + row)] = re_q14 / samples;
			header->filter_q14[matrix_index(columns, row + MATRIX_BAND, n + row)] =
				im_q14 / samples;
		}
	}
}

/* Writes the match at each of @starts. */
static void measure(const struct header *header, const int16_t *samples, int starts, int *match_q8)
{
	const int length = header->samples, harmonics = header->slots / header->symbols;
	const struct matrix filter = { 2 * MATRIX_BAND, length + MATRIX_BAND, header->filter_q14 };
	const int least = header->threshold_q8 * harmonics;
	int16_t correlation[2 * MAX_STARTS];
	int64_t sum = 0, squares = 0;

	header->apply(&filter, samples, MATRIX_BAND, correlation, 2 * MATRIX_BAND,
		      starts / MATRIX_BAND);
	for (int n = 0; n < length; n++) {
		sum += samples[n];
		squares += (int64_t)samples[n] * samples[n];
	}
	for (int i = 0; i < starts; i++) {
		const int16_t *part = correlation + i + (i & -MATRIX_BAND);
		const int64_t re = part[0], im = part[MATRIX_BAND];
		const int gone = samples[i], next = samples[i + length];
		/* Both are length^2 times a mean power. The second leaves out a sound card's DC. */
		const int64_t explained = (re * re + im * im) * (2 * length * length);
		const int64_t power = squares * length - sum * sum + length * length;

		/* Most starts are far below the threshold, and need no division. */
		match_q8[i] = 1024 * explained < least * power ?
				      0 :
				      256 * explained / (power * harmonics);
		sum += next - gone;
		squares += next * next - gone * gone;
	}
}

int header_find(const struct header *header, const int16_t *samples, int span, int32_t *start_q16)
{
	int match_q8[MAX_STARTS] = { 0 }, best_q8 = header->threshold_q8 - 1;

	measure(header, samples - 1, span + MATRIX_BAND, match_q8);
	for (int i = 0; i < span; i++) {
		int before = match_q8[i], here = match_q8[i + 1], after = match_q8[i + 2];

		if (here <= best_q8 || here <= before || here < after)
			continue;
		best_q8 = here;
		/* The top of the parabola through the three. */
		*start_q16 = i * 65536 + (after - before) * 32768 / (2 * here - before - after);
	}
	return best_q8 >= header->threshold_q8 ? best_q8 : 0;
}
