// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "base/util.h"
#include "modem/narrow/soft.h"

/* No harmonic is trusted beyond this ratio, so that a change of level does not look like damage. */
#define MAX_SNR 8

/* Likelihoods are natural logarithms in Q12. A run of damage costs this to start or to end. */
#define NAT 4096
#define BIT 2839
#define RUN_COST (4 * NAT)
/* In favour of signal, for every sample. */
#define SIGNAL_BIAS (NAT / 100)

/* Damaged symbols keep this weight, in case it is the channel's estimate that is wrong. */
#define MIN_WEIGHT_Q8 16

/* A single bit is never taken to be surer than this, for the distortion has long tails. */
#define MAX_HALF_LLR_Q8 512

static const int16_t log_cosh_tail_q12[] = {
#include "modem/narrow/log_cosh.inc"
};

static int log_cosh_q12(int x_q8)
{
	int size_q8 = abs(x_q8);

	return size_q8 * 16 +
	       log_cosh_tail_q12[MIN(size_q8, (int)ARRAY_SIZE(log_cosh_tail_q12) - 1)];
}

/*
 * How much likelier one part of a slot is from the constellation than from Gaussian noise of the
 * same power, apart from a term that depends on the harmonic alone.
 */
static int part_fit(int half_llr_q8, int curve_q16)
{
	return log_cosh_q12(half_llr_q8) -
	       (int)((int64_t)half_llr_q8 * half_llr_q8 * curve_q16 >> 20);
}

/* Writes half of each bit's log-likelihood ratio, adds to each symbol's fit, returns the SNR. */
static int demodulate_harmonic(const struct waveform *wave, const struct channel_harmonic *h, int k,
			       const struct iq *slots, int16_t *half_llr_q8, int *fit)
{
	const int64_t variance = MAX(h->variance, channel_power(h) / MAX_SNR);
	const int64_t re_q24 = (int64_t)h->re * (1 << 24) / variance;
	const int64_t im_q24 = (int64_t)h->im * (1 << 24) / variance;
	const int snr_q12 = channel_power(h) * 4096 / variance;
	const int curve_q16 = (1 << 27) / (4096 + snr_q12);
	const int offset = fixed_log_q12(4096 + snr_q12, 4096) - snr_q12;

	for (int s = 0, i = k; s < wave->symbols; s++, i += wave->shape.harmonics) {
		int x = saturate16((slots[i].re * re_q24 + slots[i].im * im_q24) >> 16);
		int y = saturate16((slots[i].im * re_q24 - slots[i].re * im_q24) >> 16);

		half_llr_q8[2 * i] = x;
		half_llr_q8[2 * i + 1] = y;
		fit[s] += part_fit(x, curve_q16) + part_fit(y, curve_q16) + offset;
	}
	return snr_q12;
}

/* Adds to each symbol's fit what those before and after it say: a two-state hidden Markov chain. */
static void share_fit(int *fit, int symbols)
{
	int before[WAVEFORM_MAX_SYMBOLS] = { 0 }, carried = RUN_COST / 2;

	for (int s = 0; s < symbols; s++) {
		before[s] = carried;
		carried = CLAMP(carried + fit[s], -RUN_COST, RUN_COST);
	}
	carried = 0;
	for (int s = symbols; s-- > 0;) {
		carried += fit[s];
		fit[s] = before[s] + carried;
		carried = CLAMP(carried, -RUN_COST, RUN_COST);
	}
}

void soft_demodulate(struct soft *soft, const struct waveform *wave, const struct channel *channel,
		     const struct iq *slots)
{
	const int harmonics = wave->shape.harmonics, parts = 2 * harmonics;
	int fit[WAVEFORM_MAX_SYMBOLS] = { 0 }, snr_sum_q12 = 1, total = 0;
	int16_t half_llr_q8[2 * WAVEFORM_MAX_SLOTS] = { 0 };
	int64_t scale_q16;
	int any = 0;

	for (int i = 0; i < waveform_slots(wave) && !any; i++)
		any = slots[i].re | slots[i].im;
	for (int k = 0; k < harmonics; k++)
		snr_sum_q12 += demodulate_harmonic(wave, &channel->harmonic[k], k, slots,
						   half_llr_q8, fit);
	scale_q16 = ((int64_t)SOFT_TYPICAL * harmonics << 20) / snr_sum_q12;

	for (int s = 0; s < wave->symbols; s++) {
		fit[s] += SIGNAL_BIAS * wave->shape.symbol_samples;
		total += CLAMP(fit[s], -RUN_COST, RUN_COST);
	}
	soft->likely = total > 0;
	share_fit(fit, wave->symbols);

	soft->per_nat_q8 = any ? MIN(scale_q16 / 2, INT32_MAX) : 0;
	soft->sound_symbols = 0;
	for (int s = 0; s < wave->symbols; s++) {
		/* The logistic function, as a straight line. */
		int64_t weight_q24 =
			scale_q16 * CLAMP(128 + fit[s] / (NAT / 48), MIN_WEIGHT_Q8, 256);

		soft->sound_symbols |= (uint32_t)(fit[s] > 0) << s;
		for (int i = s * parts; i < (s + 1) * parts; i++) {
			int64_t value = fixed_round(half_llr_q8[i] * weight_q24, 24);

			soft->value[i] = CLAMP(value, -INT8_MAX, INT8_MAX);
		}
	}
}

int soft_agreement(const struct soft *soft, const uint8_t *digits, int first, int end)
{
	const int64_t half_nat_q24 = (1LL << 31) / MAX(soft->per_nat_q8, 1);
	int sum = 0;

	for (int i = 2 * first; i < 2 * end; i++) {
		int sign = i % 2 ? digit_y(digits[i / 2]) : digit_x(digits[i / 2]);
		int64_t half_llr_q8 = sign * soft->value[i] * half_nat_q24 >> 16;

		half_llr_q8 = CLAMP(half_llr_q8, -MAX_HALF_LLR_Q8, MAX_HALF_LLR_Q8);
		sum += half_llr_q8 * 16 - log_cosh_q12(half_llr_q8);
	}
	return sum / BIT;
}
