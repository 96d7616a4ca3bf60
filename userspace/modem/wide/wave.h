/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The wide modes' 5 ms symbols, with a harmonic every 200 Hz: to samples at any rate, and back. */
#ifndef DOV_MODEM_WIDE_WAVE_H
#define DOV_MODEM_WIDE_WAVE_H

#include "modem/fixed.h"
#include "modem/matrix.h"

#define WIDE_PITCH 200
#define WIDE_SYMBOLS 8
#define WIDE_MAX_HARMONICS 60
#define WIDE_MAX_SYMBOL_SAMPLES 240
#define WIDE_MAX_SAMPLES (WIDE_SYMBOLS * WIDE_MAX_SYMBOL_SAMPLES)

/* Synthesis takes so many times a harmonic's amplitude, and analysis gives so many. */
#define WIDE_SYNTHESIS_GAIN 24
#define WIDE_ANALYSIS_GAIN 3

/* A value for each harmonic of each symbol of a frame. Index 0 is the fundamental. */
struct wide_slots {
	struct iq at[WIDE_SYMBOLS][WIDE_MAX_HARMONICS];
};

/* One direction of the transform, at one rate. */
struct wide_wave {
	int length; /* of a symbol, in samples */
	int harmonics; /* that the rate holds */
	matrix_apply_fn *apply;
	int16_t cells_q14[WIDE_MAX_SYMBOL_SAMPLES * 2 * WIDE_MAX_HARMONICS];
};

void wide_wave_init_synthesis(struct wide_wave *wave, int rate);
void wide_wave_init_analysis(struct wide_wave *wave, int rate);

/* Writes a frame's samples. */
void wide_wave_synthesise(const struct wide_wave *wave, const struct wide_slots *slots,
			  int16_t *samples);

/* Writes at least the first @harmonics of the first @symbols. */
void wide_wave_analyse(const struct wide_wave *wave, const int16_t *samples, int symbols,
		       int harmonics, struct wide_slots *slots);

/* A delay is counted in symbols, in Q20. This turns the harmonic of index @k back by one. */
static inline struct iq wide_undelay(int k, int32_t delay_q20)
{
	return fixed_phasor((int)fixed_round((int64_t)(k + 1) * delay_q20 * FIXED_TURN, 20));
}

#endif
