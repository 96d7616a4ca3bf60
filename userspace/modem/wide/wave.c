// SPDX-License-Identifier: GPL-2.0-or-later
#include "modem/wide/wave.h"
#include "base/cpu.h"
#include "base/util.h"

#define SLOT_STEP (2 * WIDE_MAX_HARMONICS)

static void init(struct wide_wave *wave, int rate)
{
	wave->length = rate / WIDE_PITCH;
	wave->harmonics = MIN(wave->length / 2, WIDE_MAX_HARMONICS);
	wave->apply = CPU_PICK(matrix_apply);
}

/*
 * What sample @n has of a harmonic's real or imaginary @part. Each sample stands in the middle of
 * its interval, so that a symbol's edges are the same at every rate.
 */
static int basis_q14(const struct wide_wave *wave, int n, int part)
{
	const int halves = (part / 2 + 1) * (2 * n + 1);
	const struct iq phasor = fixed_phasor((halves * FIXED_TURN / wave->length + 1) / 2);

	return part % 2 ? -phasor.im : phasor.re;
}

void wide_wave_init_synthesis(struct wide_wave *wave, int rate)
{
	init(wave, rate);
	for (int n = 0; n < wave->length; n++)
		for (int part = 0; part < 2 * wave->harmonics; part++)
			wave->cells_q14[matrix_index(2 * wave->harmonics, n, part)] =
				basis_q14(wave, n, part) / WIDE_SYNTHESIS_GAIN;
}

void wide_wave_init_analysis(struct wide_wave *wave, int rate)
{
	init(wave, rate);
	for (int n = 0; n < wave->length; n++)
		for (int part = 0; part < 2 * wave->harmonics; part++)
			wave->cells_q14[matrix_index(wave->length, part, n)] =
				basis_q14(wave, n, part) * 2 * WIDE_ANALYSIS_GAIN / wave->length;
}

void wide_wave_synthesise(const struct wide_wave *wave, const struct wide_slots *slots,
			  int16_t *samples)
{
	const struct matrix matrix = { wave->length, 2 * wave->harmonics, wave->cells_q14 };

	wave->apply(&matrix, (const int16_t *)slots, SLOT_STEP, samples, wave->length,
		    WIDE_SYMBOLS);
}

void wide_wave_analyse(const struct wide_wave *wave, const int16_t *samples, int symbols,
		       int harmonics, struct wide_slots *slots)
{
	const struct matrix matrix = { DIV_ROUND_UP(2 * harmonics, MATRIX_BAND) * MATRIX_BAND,
				       wave->length, wave->cells_q14 };

	wave->apply(&matrix, samples, wave->length, (int16_t *)slots, SLOT_STEP, symbols);
}
