// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "fec/spread.h"
#include "link/wide_reading.h"
#include "modem/qam.h"

#define BITS_PER_NAT_Q8 369

void wide_read(struct wide_reading *reading, const struct wide_line *line, int32_t drift_q24)
{
	const int harmonics = reading->format->harmonics;
	int16_t samples[WIDE_MAX_SAMPLES];
	int64_t energy = 0, scale_q16;

	history_read(&line->history, reading->start_q16, drift_q24, samples,
		     WIDE_SYMBOLS * line->wave.length);
	wide_wave_analyse(&line->wave, samples, WIDE_SYMBOLS, harmonics, &reading->values);
	for (int m = 0; m < WIDE_SYMBOLS; m++)
		for (int k = 0; k < harmonics; k++)
			energy += iq_power(reading->values.at[m][k]);

	reading->level = fixed_sqrt(energy / (2 * WIDE_SYMBOLS)) / WIDE_ANALYSIS_GAIN;
	scale_q16 = ((int64_t)WIDE_UNIT << 20) /
		    MAX(fixed_sqrt(energy * 256 / (WIDE_SYMBOLS * harmonics)), 16U);
	for (int m = 0; m < WIDE_SYMBOLS; m++) {
		reading->trust_q8[m] = WIDE_FULL_TRUST_Q8;
		for (int k = 0; k < harmonics; k++) {
			struct iq *value = &reading->values.at[m][k];

			value->re = saturate16(value->re * scale_q16 >> 16);
			value->im = saturate16(value->im * scale_q16 >> 16);
		}
	}
}

void wide_learn_pilots(struct wide_reading *reading)
{
	struct wide_slots points = { 0 };

	memcpy(points.at[0], reading->format->pilots, sizeof(points.at[0]));
	wide_sums_measure(&reading->sums, reading->format->harmonics, &reading->values, &points,
			  reading->trust_q8);
	wide_channel_estimate(&reading->channel, &reading->sums);
}

void wide_learn_guess(struct wide_reading *reading)
{
	struct wide_slots points;

	wide_format_encode(reading->format, reading->bytes, &points);
	wide_channel_judge(&reading->channel, &reading->values, &points, reading->trust_q8);
	wide_sums_measure(&reading->sums, reading->format->harmonics, &reading->values, &points,
			  reading->trust_q8);
}

static void soften(const struct wide_reading *reading, int8_t *soft)
{
	const struct wide_format *format = reading->format;

	for (int k = 0; k < format->harmonics; k++) {
		const int bits = format->bits[k];
		const struct qam_slicer slicer =
			qam_slicer(bits, reading->channel.gain[k], reading->channel.noise[k]);

		for (int m = wide_first_data(format, k); bits && m < WIDE_SYMBOLS;
		     m++, soft += bits)
			qam_soften(&slicer, reading->values.at[m][k], reading->trust_q8[m], soft);
	}
}

int wide_guess(struct wide_reading *reading, struct conv_decoder *decoder)
{
	const struct wide_format *format = reading->format;
	const int size = format->mode->frame_bytes;
	/* The punctured bits are found before the first place. */
	int8_t places[1 + CONV_MAX_CODED_BITS] = { 0 }, *soft = places + 1;
	int8_t coded[CONV_MAX_CODED_BITS];
	int cost;

	soften(reading, soft);
	for (int i = 0; i < format->coded_bits; i++)
		coded[i] = soft[format->places[i]];
	cost = conv_decode(decoder, format->spec->rate, coded, size, reading->bytes);
	spread_whiten(reading->bytes, size);
	return qam_certainty(soft, format->sent_bits) -
	       cost * BITS_PER_NAT_Q8 / (256 * QAM_SOFT_PER_NAT) - 8 * size;
}

bool wide_guess_again(struct wide_reading *reading, struct conv_decoder *decoder)
{
	int cost;

	if (!conv_next(decoder, reading->bytes, &cost))
		return false;
	spread_whiten(reading->bytes, reading->format->mode->frame_bytes);
	return true;
}
