// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "fec/spread.h"
#include "link/wide/reading.h"
#include "modem/wide/qam.h"

#define BITS_PER_NAT_Q8 369
#define ERASED_TRUST_Q8 (WIDE_FULL_TRUST_Q8 / 8)

/* Bands of 1 kHz, by their middle harmonic's index: from 400 Hz, and the first from 3800 Hz on. */
#define LOW_BAND 3
#define HIGH_BAND 20
#define BAND_REACH 2
#define LEAST_SCALE_Q12 128
#define LIFTED_RATIO 3 /* of their gains in power */

void wide_line_analyse(const struct wide_line *line, bool split, int64_t start_q16,
		       int32_t drift_q24, int symbols, int harmonics, struct wide_slots *values)
{
	int16_t samples[WIDE_MAX_SAMPLES + WIDE_SPLIT_TAIL];

	history_read(&line->history, start_q16, drift_q24, samples,
		     symbols * line->wave.length + (split ? WIDE_SPLIT_TAIL : 0));
	if (split)
		wide_split_analyse(&line->wave, samples, symbols, values);
	else
		wide_wave_analyse(&line->wave, samples, symbols, harmonics, values);
}

static void analyse(struct wide_reading *reading, const struct wide_line *line, int32_t drift_q24,
		    int symbols)
{
	wide_line_analyse(line, reading->split, reading->start_q16, drift_q24, symbols,
			  reading->format->harmonics, &reading->values);
	for (int m = symbols; m < WIDE_SYMBOLS; m++)
		memset(reading->values.at[m], 0, sizeof(reading->values.at[m]));
}

static int64_t harmonic_energy(const struct wide_reading *reading, int k)
{
	int64_t energy = 0;

	for (int m = 0; m < WIDE_SYMBOLS; m++)
		energy += iq_power(reading->values.at[m][k]);
	return energy;
}

static void normalise(struct wide_reading *reading)
{
	const int harmonics = reading->format->harmonics;
	int64_t energy = 0, scaled_q8 = 0, unit_q16;

	for (int k = 0; k < harmonics; k++) {
		const int64_t own = harmonic_energy(reading, k), scale_q12 = reading->scales.q12[k];

		energy += own;
		scaled_q8 += own * (scale_q12 * scale_q12 >> 8) >> 8;
	}
	reading->level = fixed_sqrt(energy / (2 * WIDE_SYMBOLS)) / WIDE_ANALYSIS_GAIN;
	unit_q16 = ((int64_t)WIDE_UNIT << 20) /
		   MAX(fixed_sqrt(scaled_q8 / (WIDE_SYMBOLS * harmonics)), 16U);
	for (int k = 0; k < harmonics; k++) {
		const int64_t scale_q16 = unit_q16 * reading->scales.q12[k] >> 12;

		for (int m = 0; m < WIDE_SYMBOLS; m++) {
			struct iq *value = &reading->values.at[m][k];

			value->re = saturate16(value->re * scale_q16 >> 16);
			value->im = saturate16(value->im * scale_q16 >> 16);
		}
	}
	for (int m = 0; m < WIDE_SYMBOLS; m++)
		reading->trust_q8[m] = WIDE_FULL_TRUST_Q8;
}

void wide_read(struct wide_reading *reading, const struct wide_line *line, int32_t drift_q24,
	       int symbols)
{
	analyse(reading, line, drift_q24, symbols);
	normalise(reading);
}

/* The mean of @gains within @reach of the index @middle. */
static int64_t mean_gain(const int64_t *gains, int harmonics, int middle, int reach)
{
	const int first = MAX(middle - reach, 0), end = MIN(middle + reach + 1, harmonics);
	int64_t sum = 0;

	for (int k = first; k < end; k++)
		sum += gains[k];
	return sum / MAX(end - first, 1) + 1;
}

void wide_read_afresh(struct wide_reading *reading, const struct wide_line *line, int32_t drift_q24)
{
	const struct wide_format *format = reading->format;
	const int harmonics = format->harmonics;
	int64_t gains[WIDE_MAX_HARMONICS], low;
	bool lifted = false;

	analyse(reading, line, drift_q24, WIDE_SYMBOLS);
	for (int k = 0; k < harmonics; k++)
		gains[k] = (harmonic_energy(reading, k) << 24) /
			   ((int64_t)format->amplitude_q15[k] * format->amplitude_q15[k]);
	low = mean_gain(gains, harmonics, LOW_BAND, BAND_REACH);
	for (int k = HIGH_BAND; k + BAND_REACH < harmonics; k += 2 * BAND_REACH + 1)
		lifted |= mean_gain(gains, harmonics, k, BAND_REACH) > LIFTED_RATIO * low;
	for (int k = 0; k < harmonics; k++) {
		const int64_t gain = lifted ? MAX(mean_gain(gains, harmonics, k, 1), low) : low;

		reading->scales.q12[k] =
			MAX((int)fixed_sqrt((low << 16) / gain) << 4, LEAST_SCALE_Q12);
	}
	normalise(reading);
}

void wide_weigh(struct wide_reading *reading)
{
	wide_fit_measure(&reading->channel, reading->format->bits, reading->format->pilots,
			 &reading->values, reading->fits);
}

void wide_splice(struct wide_reading *tail, const struct wide_reading *head)
{
	int joint = 0, gain_q8 = 0, most_q8 = 0;

	for (int m = 0; m < WIDE_SYMBOLS; m++) {
		gain_q8 += wide_fit_best_q8(&head->fits[m]) - wide_fit_best_q8(&tail->fits[m]);
		if (gain_q8 > most_q8) {
			most_q8 = gain_q8;
			joint = m + 1;
		}
	}
	memcpy(tail->values.at, head->values.at, joint * sizeof(*head->values.at));
	memcpy(tail->fits, head->fits, joint * sizeof(*head->fits));
}

int wide_count_erased(const struct wide_reading *reading)
{
	int count = 0;

	for (int m = 0; m < WIDE_SYMBOLS; m++)
		count += reading->trust_q8[m] < ERASED_TRUST_Q8;
	return count;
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
	return qam_certainty_q8(soft, format->sent_bits) / 256 -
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
