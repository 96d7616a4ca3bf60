// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "base/util.h"
#include "modem/wide/qam.h"
#include "modem/wide/channel.h"

/* Gains and noise are averaged over about so many slots, but no more harmonics than MAX_REACH. */
#define GAIN_SLOTS 64
#define NOISE_SLOTS 96
#define MAX_REACH 30
/* Fewer will do for a gain, where they differ from the wider mean by this share of chance. */
#define LEAST_GAIN_SLOTS 3
#define BEYOND_CHANCE_Q8 500
/* A line's high-pass bends the lowest harmonics' phases, so their gains reach less far. */
#define LOWEST_REACH(span) (1 + (span) / 8)

/* The channel's delay shows in the phase between harmonics this far apart. */
#define DELAY_LAG 4
#define RADIAN_Q20 166886

/* Pilots are tried so many steps of 10 us either way. */
#define ALIGN_STEPS 20
#define ALIGN_STEP_Q20 ((1 << 20) / 512)
#define NATS_PER_BIT_Q12 2839

void wide_sums_measure(struct wide_sums *sums, int harmonics, const struct wide_slots *values,
		       const struct wide_slots *points, const int *trust_q8)
{
	sums->harmonics = harmonics;
	for (int k = 0; k < harmonics; k++) {
		struct wide_sum sum = { 0 };

		for (int m = 0; m < WIDE_SYMBOLS; m++) {
			const struct iq y = values->at[m][k], x = points->at[m][k];
			const int64_t weight_q8 = x.re ? trust_q8[m] : 0;

			sum.re_q12 += weight_q8 * (y.re * x.re + y.im * x.im);
			sum.im_q12 += weight_q8 * (y.im * x.re - y.re * x.im);
			sum.sent_q12 += weight_q8 * iq_power(x);
			sum.power += weight_q8 * iq_power(y);
			sum.count_q12 += weight_q8;
		}
		sums->at[k] = (struct wide_sum){ sum.re_q12 >> 8, sum.im_q12 >> 8,
						 fixed_round(sum.sent_q12, 8 + QAM_Q),
						 sum.power >> 8, sum.count_q12 << 4 };
	}
}

void wide_sums_add(struct wide_sums *sums, int keep_q8, const struct wide_sums *more)
{
	sums->harmonics = more->harmonics;
	for (int k = 0; k < more->harmonics; k++) {
		const struct wide_sum *add = &more->at[k];
		struct wide_sum *sum = &sums->at[k];

		sum->re_q12 = fixed_round(sum->re_q12 * keep_q8, 8) + add->re_q12;
		sum->im_q12 = fixed_round(sum->im_q12 * keep_q8, 8) + add->im_q12;
		sum->sent_q12 = fixed_round(sum->sent_q12 * keep_q8, 8) + add->sent_q12;
		sum->power = fixed_round(sum->power * keep_q8, 8) + add->power;
		sum->count_q12 = fixed_round(sum->count_q12 * keep_q8, 8) + add->count_q12;
	}
}

void wide_sums_shift(struct wide_sums *sums, int32_t delay_q20)
{
	for (int k = 0; k < sums->harmonics; k++) {
		const struct iq turn = wide_undelay(k, delay_q20);
		const int64_t re = sums->at[k].re_q12, im = sums->at[k].im_q12;

		sums->at[k].re_q12 = fixed_round(re * turn.re - im * turn.im, 14);
		sums->at[k].im_q12 = fixed_round(re * turn.im + im * turn.re, 14);
	}
}

/* A triangle that reaches R harmonics either way, to zero, averages over about 3 R / 2 of them. */
static int reach(const struct wide_sums *sums, int slots)
{
	int64_t count_q12 = 1;

	for (int k = 0; k < sums->harmonics; k++)
		count_q12 += sums->at[k].count_q12;
	return (int)CLAMP(((int64_t)slots * sums->harmonics << 13) / (3 * count_q12) + 1, 1,
			  MAX_REACH);
}

static struct iq smooth_gain(const struct wide_sums *sums, int k, int span)
{
	int64_t re = 0, im = 0, sent = 1;

	for (int j = MAX(k - span + 1, 0); j < MIN(k + span, sums->harmonics); j++) {
		const int weight = span - abs(j - k);

		re += weight * sums->at[j].re_q12;
		im += weight * sums->at[j].im_q12;
		sent += weight * sums->at[j].sent_q12;
	}
	return (struct iq){ saturate16((int32_t)(re / sent)), saturate16((int32_t)(im / sent)) };
}

/* The power that @gain leaves unexplained. */
static int64_t residue(const struct wide_sum *sum, struct iq gain)
{
	const int64_t explained_q12 = 2 * (gain.re * sum->re_q12 + gain.im * sum->im_q12) -
				      iq_power(gain) * sum->sent_q12;

	return MAX(sum->power - (explained_q12 >> 12), 0);
}

static void smooth_gains(const struct wide_sums *sums, int span, struct iq *gains)
{
	for (int k = 0; k < sums->harmonics; k++)
		gains[k] = smooth_gain(sums, k, MIN(span, LOWEST_REACH(span) + k));
}

static void measure_noise(const struct wide_sums *sums, const struct iq *gains, int64_t *noise)
{
	const int span = reach(sums, NOISE_SLOTS);
	int64_t left[WIDE_MAX_HARMONICS];

	for (int k = 0; k < sums->harmonics; k++)
		left[k] = residue(&sums->at[k], gains[k]);
	for (int k = 0; k < sums->harmonics; k++) {
		int64_t power = 0, count_q12 = 1;

		for (int j = MAX(k - span + 1, 0); j < MIN(k + span, sums->harmonics); j++) {
			power += (span - abs(j - k)) * left[j];
			count_q12 += (span - abs(j - k)) * sums->at[j].count_q12;
		}
		/* No line is known to be better than 36 dB, and none is believed to be silent. */
		noise[k] = (power << 12) / count_q12 + (iq_power(gains[k]) >> 12) + WIDE_UNIT / 8;
	}
}

/*
 * A line that splits the band, as browsers and Opus do, turns the phase quickly where the parts
 * meet. So the gains follow those of the narrower @span, where chance does not explain the change.
 */
static void sharpen(struct wide_channel *channel, const struct wide_sums *sums, int span)
{
	struct iq near[WIDE_MAX_HARMONICS];
	int64_t change[WIDE_MAX_HARMONICS];

	smooth_gains(sums, span, near);
	measure_noise(sums, near, channel->noise);
	for (int k = 0; k < sums->harmonics; k++) {
		const int64_t re = near[k].re - channel->gain[k].re;
		const int64_t im = near[k].im - channel->gain[k].im;

		change[k] = (re * re + im * im) * sums->at[k].sent_q12 >> 12;
	}
	for (int k = 0; k < sums->harmonics; k++) {
		const int around = span + 2;
		int64_t seen = 1, chance = 0, share_q8;
		struct iq *gain = &channel->gain[k];

		for (int j = MAX(k - around + 1, 0); j < MIN(k + around, sums->harmonics); j++) {
			seen += (around - abs(j - k)) * change[j];
			chance += (around - abs(j - k)) * channel->noise[j];
		}
		/* The share of the noise that a triangle of that reach lets through. */
		chance = chance * (2 * span * span + 1) / (3 * span * span * span);
		share_q8 = MAX(256 - BEYOND_CHANCE_Q8 * chance / seen, 0);
		gain->re += (near[k].re - gain->re) * share_q8 >> 8;
		gain->im += (near[k].im - gain->im) * share_q8 >> 8;
	}
}

void wide_channel_estimate(struct wide_channel *channel, const struct wide_sums *sums)
{
	const int least = reach(sums, LEAST_GAIN_SLOTS);
	int span = reach(sums, GAIN_SLOTS);

	channel->harmonics = sums->harmonics;
	smooth_gains(sums, span, channel->gain);
	while (span > least) {
		span = MAX(span / 3, least);
		sharpen(channel, sums, span);
	}
	measure_noise(sums, channel->gain, channel->noise);
}

/* The angle of @re + i @im, in turns; right for a small one, and bounded for any. */
static int32_t small_angle_q20(int64_t re, int64_t im)
{
	const int64_t size = MAX(re, llabs(im));

	return (int32_t)(im * 1024 / (size + 1) * RADIAN_Q20 / 1024);
}

int32_t wide_channel_lateness(const struct wide_channel *channel, const struct wide_sums *sums)
{
	int64_t along = 0, across = 0;

	for (int k = 0; k < sums->harmonics; k++) {
		const struct wide_sum *sum = &sums->at[k];
		const struct iq gain = channel->gain[k];
		const int64_t noise = channel->noise[k];

		along +=
			(k + 1) * (k + 1) * (sum->re_q12 * gain.re + sum->im_q12 * gain.im) / noise;
		across += (k + 1) * (sum->re_q12 * gain.im - sum->im_q12 * gain.re) / noise;
	}
	return small_angle_q20(along, across * sums->harmonics) / sums->harmonics;
}

int wide_channel_align(const struct wide_channel *channel, const struct iq *values,
		       const struct iq *pilots, int32_t *late_q20)
{
	int64_t along_q8[2 * ALIGN_STEPS + 1] = { 0 }, seen_q8 = 1, expected_q8 = 1, most_q16,
					   rest_q16;
	int count = 0, best = 0;

	for (int k = 0; k < channel->harmonics; k++) {
		const struct iq y = values[k], x = pilots[k], gain = channel->gain[k];
		const int64_t plain_re = (y.re * x.re + y.im * x.im) >> QAM_Q;
		const int64_t plain_im = (y.im * x.re - y.re * x.im) >> QAM_Q;
		/* No harmonic may outweigh the rest, or chance would match more often. */
		const int64_t total = iq_power(gain) + channel->noise[k];
		int64_t re_q8, im_q8;

		if (!x.re)
			continue;
		re_q8 = (plain_re * gain.re + plain_im * gain.im) * 256 / total;
		im_q8 = (plain_im * gain.re - plain_re * gain.im) * 256 / total;
		seen_q8 += iq_power(y) * 256 / total;
		expected_q8 += iq_power(gain) * 256 / total;
		count++;
		for (int i = 0; i <= 2 * ALIGN_STEPS; i++) {
			const struct iq turn = wide_undelay(k, (i - ALIGN_STEPS) * ALIGN_STEP_Q20);

			along_q8[i] += (re_q8 * turn.re - im_q8 * turn.im) >> 14;
		}
	}
	for (int i = 0; i <= 2 * ALIGN_STEPS; i++)
		if (along_q8[i] > along_q8[best])
			best = i;
	*late_q20 = (best - ALIGN_STEPS) * ALIGN_STEP_Q20;
	if (along_q8[best] <= 0)
		return 0;
	most_q16 = seen_q8 * expected_q8;
	rest_q16 = MAX(most_q16 - along_q8[best] * along_q8[best], most_q16 / 256 + 1);
	return (count - 1) * fixed_log_q12(most_q16, rest_q16) / NATS_PER_BIT_Q12;
}

int32_t wide_channel_delay(const struct wide_channel *channel)
{
	int64_t re = 0, im = 0;

	for (int k = DELAY_LAG; k < channel->harmonics; k++) {
		const struct iq low = channel->gain[k - DELAY_LAG], high = channel->gain[k];
		const int64_t noise = channel->noise[k - DELAY_LAG] + channel->noise[k];

		re += ((int64_t)low.re * high.re + (int64_t)low.im * high.im) * 4096 / noise;
		im += ((int64_t)low.im * high.re - (int64_t)low.re * high.im) * 4096 / noise;
	}
	return small_angle_q20(re, im) / DELAY_LAG;
}

void wide_channel_judge(const struct wide_channel *channel, const struct wide_slots *values,
			const struct wide_slots *points, int *trust_q8)
{
	int64_t error[WIDE_SYMBOLS] = { 0 }, sum = 0, usual;
	int count = 0;

	for (int k = 0; k < channel->harmonics; k++) {
		const int64_t weight_q32 = (1LL << 32) / channel->noise[k];
		const struct iq gain = channel->gain[k];

		for (int m = 0; m < WIDE_SYMBOLS; m++) {
			const struct iq y = values->at[m][k], x = points->at[m][k];

			error[m] += x.re ? qam_error(y, gain, x) * weight_q32 >> 24 : 0;
		}
	}
	/* The usual error is the mean of the better half, and chance makes one a third more. */
	for (int m = 0; m < WIDE_SYMBOLS; m++) {
		int better = 0;

		for (int other = 0; other < WIDE_SYMBOLS; other++)
			better += error[other] < error[m];
		if (better < WIDE_SYMBOLS / 2) {
			sum += error[m];
			count++;
		}
	}
	usual = sum * 4 / (3 * MAX(count, 1)) + 1;
	for (int m = 0; m < WIDE_SYMBOLS; m++) {
		const int64_t share_q8 = WIDE_FULL_TRUST_Q8 * usual / MAX(error[m], usual);

		/* A wrong guess hides some of the error, and a concealed packet has no signal. */
		trust_q8[m] = (int)(share_q8 * share_q8 >> 8);
	}
}
