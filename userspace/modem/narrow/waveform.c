// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/cpu.h"
#include "base/util.h"
#include "modem/narrow/waveform.h"

/* The analysis gives this many times a harmonic's amplitude. */
#define ANALYSIS_GAIN 2

static int whole_bands(int rows)
{
	return DIV_ROUND_UP(rows, MATRIX_BAND) * MATRIX_BAND;
}

void waveform_init(struct waveform *wave, const struct waveform_shape *shape, int frame_samples)
{
	const int length = shape->symbol_samples, parts = 2 * shape->harmonics;

	*wave = (struct waveform){
		.shape = *shape,
		.symbols = frame_samples / length,
		.apply = CPU_PICK(matrix_apply),
	};
	for (int n = 0; n < length; n++) {
		for (int part = 0; part < parts; part++) {
			struct iq phasor = fixed_phasor(-n * waveform_step(wave, part / 2));
			int value_q14 = part % 2 ? phasor.im : phasor.re;

			wave->synthesis_q14[matrix_index(parts, n, part)] =
				value_q14 / WAVEFORM_HEADROOM;
			wave->analysis_q14[matrix_index(length, part, n)] =
				value_q14 * 2 * ANALYSIS_GAIN / length;
		}
	}
}

void waveform_render(const struct waveform *wave, const int16_t *parts, int16_t *samples)
{
	const int length = wave->shape.symbol_samples, columns = 2 * wave->shape.harmonics;
	const struct matrix matrix = { whole_bands(length), columns, wave->synthesis_q14 };
	int16_t padded[WAVEFORM_MAX_SAMPLES + MATRIX_BAND];

	wave->apply(&matrix, parts, columns, padded, length, wave->symbols);
	memcpy(samples, padded, sizeof(*samples) * waveform_samples(wave));
}

void waveform_synthesise(const struct waveform *wave, const uint8_t *digits, int rms,
			 int16_t *samples)
{
	static const int8_t cosine[] = { 1, 0, -1, 0 }, sine[] = { 0, 1, 0, -1 };
	const int harmonics = wave->shape.harmonics;
	int16_t parts[2 * WAVEFORM_MAX_SLOTS];
	int power = 0, root_q8;

	for (int k = 0; k < harmonics; k++)
		power += (16 - wave->shape.cut_16ths[k]) * (16 - wave->shape.cut_16ths[k]);
	root_q8 = fixed_sqrt((uint64_t)power << 16 >> 1);

	for (int k = 0; k < harmonics; k++) {
		int amplitude = (16 - wave->shape.cut_16ths[k]) * rms * WAVEFORM_HEADROOM * 256 /
				MAX(root_q8, 1);

		for (int i = k; i < waveform_slots(wave); i += harmonics) {
			parts[2 * i] = amplitude * cosine[digits[i]];
			parts[2 * i + 1] = amplitude * sine[digits[i]];
		}
	}
	waveform_render(wave, parts, samples);
}

int waveform_analyse(const struct waveform *wave, const int16_t *samples, struct iq *slots)
{
	const int length = wave->shape.symbol_samples, harmonics = wave->shape.harmonics;
	const struct matrix matrix = { whole_bands(2 * harmonics), length, wave->analysis_q14 };
	const int count = waveform_slots(wave);
	int16_t parts[2 * WAVEFORM_MAX_SLOTS + MATRIX_BAND];
	int64_t energy = 0, scale_q16;

	wave->apply(&matrix, samples, length, parts, 2 * harmonics, wave->symbols);
	for (int i = 0; i < 2 * count; i++)
		energy += (int64_t)parts[i] * parts[i];

	scale_q16 = ((int64_t)WAVEFORM_UNIT << 20) / MAX(fixed_sqrt(energy * 256 / count), 16U);
	for (int i = 0; i < count; i++) {
		slots[i].re = saturate16(parts[2 * i] * scale_q16 >> 16);
		slots[i].im = saturate16(parts[2 * i + 1] * scale_q16 >> 16);
	}
	return fixed_sqrt(energy / (2 * wave->symbols)) / ANALYSIS_GAIN;
}
