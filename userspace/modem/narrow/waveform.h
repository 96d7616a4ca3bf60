/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Symbols of harmonics in 4-PSK (the paper's equations 4 and 5), to samples and back.
 *
 * A frame is a row of slots: each symbol in turn, and within it each harmonic from the lowest. A
 * slot is sent as a digit d, which stands for a phase of d quarter turns at the symbol's first
 * sample, and comes back as a complex value.
 */
#ifndef DOV_MODEM_NARROW_WAVEFORM_H
#define DOV_MODEM_NARROW_WAVEFORM_H

#include <stdint.h>

#include "modem/fixed.h"
#include "modem/matrix.h"

#define WAVEFORM_MAX_HARMONICS 16
#define WAVEFORM_MAX_SYMBOL_SAMPLES 80
#define WAVEFORM_MAX_SYMBOLS 32
#define WAVEFORM_MAX_SLOTS 256
#define WAVEFORM_MAX_SAMPLES 1280

/* Received frames are scaled so that this is the root of their slots' mean power. */
#define WAVEFORM_UNIT 2048

struct waveform_shape {
	int symbol_samples; /* even, and one period of the fundamental */
	int first_harmonic; /* as a multiple of the fundamental */
	int harmonics;
	uint8_t cut_16ths[WAVEFORM_MAX_HARMONICS]; /* taken off each harmonic's amplitude */
};

struct waveform {
	struct waveform_shape shape;
	int symbols; /* in a frame */
	matrix_apply_fn *apply;
	int16_t synthesis_q14[WAVEFORM_MAX_SYMBOL_SAMPLES * 2 * WAVEFORM_MAX_HARMONICS];
	int16_t analysis_q14[WAVEFORM_MAX_SYMBOL_SAMPLES * 2 * WAVEFORM_MAX_HARMONICS];
};

void waveform_init(struct waveform *wave, const struct waveform_shape *shape, int frame_samples);

static inline int waveform_slots(const struct waveform *wave)
{
	return wave->symbols * wave->shape.harmonics;
}

static inline int waveform_samples(const struct waveform *wave)
{
	return wave->symbols * wave->shape.symbol_samples;
}

/* The angle by which harmonic @k turns from one sample to the next. */
static inline int waveform_step(const struct waveform *wave, int k)
{
	return (wave->shape.first_harmonic + k) * (FIXED_TURN / wave->shape.symbol_samples);
}

/* Writes a frame's samples from each slot's real and imaginary part, divided by the headroom. */
#define WAVEFORM_HEADROOM 8
void waveform_render(const struct waveform *wave, const int16_t *parts, int16_t *samples);

/* Writes a frame's samples, at a level of @rms. */
void waveform_synthesise(const struct waveform *wave, const uint8_t *digits, int rms,
			 int16_t *samples);

/* Writes a frame's slots, scaled to WAVEFORM_UNIT. Returns about the samples' level: 0 for none. */
int waveform_analyse(const struct waveform *wave, const int16_t *samples, struct iq *slots);

#endif
