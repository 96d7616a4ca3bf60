// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "base/util.h"
#include "modem/narrow/equaliser.h"

#define COLUMNS (EQUALISER_TAPS + MATRIX_BAND)

/* It remembers this many samples at first, and more as it learns, up to the second number. */
#define FIRST_MEMORY 640
#define LAST_MEMORY 2560
/* What the signal does not hold in place fades over this many samples. */
#define FADE 40960
/* A weak harmonic's error is raised by at most this factor, to learn as fast as a strong one's. */
#define MAX_RAISE 4
/* Keeps the filter within what a matrix may hold. */
#define MAX_CHANGE_Q22 (11 << 20)

int equaliser_analyse(const struct equaliser *eq, const struct waveform *wave, const int16_t *in,
		      struct iq *slots)
{
	int16_t cells_q14[MATRIX_BAND * COLUMNS] = { 0 }, samples[WAVEFORM_MAX_SAMPLES];
	const struct matrix filter = { MATRIX_BAND, COLUMNS, cells_q14 };

	for (int tap = 0; tap < EQUALISER_TAPS; tap++) {
		int16_t cell_q14 = saturate16(fixed_round(eq->change_q22[tap], 8) +
					      (tap == EQUALISER_LEAD ? 16384 : 0));

		for (int row = 0; row < MATRIX_BAND; row++)
			cells_q14[matrix_index(COLUMNS, row, row + tap)] = cell_q14;
	}
	wave->apply(&filter, in, MATRIX_BAND, samples, MATRIX_BAND,
		    waveform_samples(wave) / MATRIX_BAND);
	return waveform_analyse(wave, samples, slots);
}

/*
 * Writes what each slot lacks. The slot is first shrunk by the signal's share of its power, which
 * leaves nothing to gain from turning a harmonic up or down.
 */
static void find_errors(const struct waveform *wave, const struct iq *slots,
			const struct channel *measured, const uint8_t *digits, uint32_t symbols,
			int16_t *errors)
{
	const int harmonics = wave->shape.harmonics;

	for (int k = 0; k < harmonics; k++) {
		const struct channel_harmonic *h = &measured->harmonic[k];
		const int64_t power = channel_power(h) + h->variance;
		const int share_q12 = channel_power(h) * 4096 / power;
		const int raise_q8 =
			MIN(WAVEFORM_UNIT * WAVEFORM_UNIT * 128 / power, MAX_RAISE * 256);

		for (int s = 0, i = k; s < wave->symbols; s++, i += harmonics) {
			int x = digit_x(digits[i]), y = digit_y(digits[i]);
			int weight_q8 = symbols >> s & 1 ? raise_q8 : 0;

			errors[2 * i] = saturate16(
				(h->re * x - h->im * y - slots[i].re * share_q12 / 4096) *
				weight_q8 / 256);
			errors[2 * i + 1] = saturate16(
				(h->im * x + h->re * y - slots[i].im * share_q12 / 4096) *
				weight_q8 / 256);
		}
	}
}

void equaliser_learn(struct equaliser *eq, const struct waveform *wave, const int16_t *in,
		     const struct iq *slots, int level, const struct channel *measured,
		     const uint8_t *digits, uint32_t symbols)
{
	const int count = waveform_samples(wave), harmonics = wave->shape.harmonics;
	const int memory = MAX(MIN(FIRST_MEMORY + eq->learnt / 2, LAST_MEMORY), 2 * count);
	/* waveform_render()'s level for slots, times the signal's, over its share of the band. */
	const int64_t power = (int64_t)fixed_sqrt(harmonics * 32768) *
			      (WAVEFORM_UNIT / WAVEFORM_HEADROOM) / 256 * MAX(level, 1) *
			      wave->shape.symbol_samples / (2 * harmonics);
	int16_t errors[2 * WAVEFORM_MAX_SLOTS], error[WAVEFORM_MAX_SAMPLES];
	int64_t next_q22[EQUALISER_TAPS], size_q22 = 0;

	find_errors(wave, slots, measured, digits, symbols, errors);
	waveform_render(wave, errors, error);
	for (int tap = 0; tap < EQUALISER_TAPS; tap++) {
		int64_t sum = 0, change_q22 = eq->change_q22[tap];

		for (int n = 0; n < count; n++)
			sum += (int64_t)error[n] * in[n + tap];
		change_q22 += sum * (1 << 22) / (power * memory) - change_q22 * count / FADE;
		next_q22[tap] = CLAMP(change_q22, -MAX_CHANGE_Q22, MAX_CHANGE_Q22);
		size_q22 += llabs(next_q22[tap]);
	}
	for (int tap = 0; tap < EQUALISER_TAPS; tap++)
		eq->change_q22[tap] =
			next_q22[tap] * MAX_CHANGE_Q22 / MAX(size_q22, MAX_CHANGE_Q22);
	eq->learnt = MIN(eq->learnt + count, 2 * LAST_MEMORY);
}
