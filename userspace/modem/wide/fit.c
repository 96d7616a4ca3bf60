// SPDX-License-Identifier: GPL-2.0-or-later
#include <limits.h>
#include <stdlib.h>

#include "base/util.h"
#include "modem/wide/fit.h"
#include "modem/wide/qam.h"

#define BITS_PER_NAT_Q8 369
#define ERASED WIDE_GRADES
#define STATES (WIDE_GRADES + 1)

/* A codec's noise has outliers, so no slot counts for more than this against its symbol. */
#define WORST_SLOT_Q8 (-4 * 256)
/* The odds against a change of state from one symbol to the next, in bits. */
#define CHANGE_Q8 (4 * 256)
#define MOST_LIFT_Q8 (8 * 256)
/* A band's level is taken under a triangle that reaches so many harmonics either way. */
#define BAND_REACH 6

/* What each grade keeps of the signal's amplitude. Noise takes the place of the rest. */
static const int kept_q8[WIDE_GRADES] = { 256, 236 };
static const int state_trust_q8[STATES] = { WIDE_FULL_TRUST_Q8, 160, 0 };

/* A value's power, as a share of what @channel expects of harmonic @k. */
static int64_t share_q16(const struct wide_channel *channel, int k, struct iq value)
{
	return (iq_power(value) << 16) / (iq_power(channel->gain[k]) + channel->noise[k]);
}

/* The gain that brings @count shares, which add up to @sum_q16, to a mean of 1. */
static int lift_q8(int64_t sum_q16, int64_t count)
{
	return (int)MIN(fixed_sqrt((count << 32) / (sum_q16 + 1)), MOST_LIFT_Q8);
}

static struct iq lifted(struct iq value, int gain_q8)
{
	return (struct iq){ saturate16(value.re * gain_q8 >> 8),
			    saturate16(value.im * gain_q8 >> 8) };
}

/* A noise suppressor moves the gain of whole bands faster than the channel follows. */
static void level_bands(const struct wide_channel *channel, struct wide_slots *values)
{
	int64_t shares_q16[WIDE_MAX_HARMONICS] = { 0 };

	for (int k = 0; k < channel->harmonics; k++)
		for (int m = 0; m < WIDE_SYMBOLS; m++)
			shares_q16[k] += share_q16(channel, k, values->at[m][k]);
	for (int k = 0; k < channel->harmonics; k++) {
		int64_t sum_q16 = 0, count = 0;
		int gain_q8;

		for (int j = MAX(k - BAND_REACH + 1, 0);
		     j < MIN(k + BAND_REACH, channel->harmonics); j++) {
			sum_q16 += (BAND_REACH - abs(j - k)) * shares_q16[j];
			count += (BAND_REACH - abs(j - k)) * WIDE_SYMBOLS;
		}
		gain_q8 = lift_q8(sum_q16, count);
		for (int m = 0; m < WIDE_SYMBOLS; m++)
			values->at[m][k] = lifted(values->at[m][k], gain_q8);
	}
}

/* A decoder fades in after a loss. */
static void level_symbol(const struct wide_channel *channel, struct iq *values)
{
	int64_t sum_q16 = 0;
	int gain_q8;

	for (int k = 0; k < channel->harmonics; k++)
		sum_q16 += share_q16(channel, k, values[k]);
	gain_q8 = lift_q8(sum_q16, channel->harmonics);
	for (int k = 0; k < channel->harmonics; k++)
		values[k] = lifted(values[k], gain_q8);
}

/* One harmonic in one grade. */
struct model {
	struct iq gain;
	struct qam_slicer slicer;
	int64_t per_noise_q32, per_total_q32; /* bits for each unit of power */
	int sharper_q8; /* the bits by which the noise is less than the total */
};

static struct model make_model(struct iq gain, int64_t noise, int bits, int grade)
{
	const int64_t total = iq_power(gain) + noise;
	struct model model = { .gain = { gain.re * kept_q8[grade] / 256,
					 gain.im * kept_q8[grade] / 256 } };

	noise = total - iq_power(model.gain);
	model.slicer = qam_slicer(bits, model.gain, noise);
	model.per_noise_q32 = ((int64_t)BITS_PER_NAT_Q8 << 24) / noise;
	model.per_total_q32 = ((int64_t)BITS_PER_NAT_Q8 << 24) / total;
	model.sharper_q8 = fixed_log_q12(total, noise) * BITS_PER_NAT_Q8 >> 12;
	return model;
}

/* The sum over all points is the nearest one's term, less what it takes to name that point. */
static int slot_fit_q8(const struct model *model, struct iq value, struct iq point)
{
	int64_t fit_q8 = model->sharper_q8;

	if (!point.re) {
		int8_t soft[QAM_MAX_BITS];
		uint8_t bit[QAM_MAX_BITS];

		qam_soften(&model->slicer, value, WIDE_FULL_TRUST_Q8, soft);
		for (int i = 0; i < model->slicer.bits; i++)
			bit[i] = soft[i] < 0;
		point = qam_point(bit, model->slicer.bits);
		fit_q8 -= qam_certainty_q8(soft, model->slicer.bits);
	}
	fit_q8 += (iq_power(value) * model->per_total_q32 -
		   qam_error(value, model->gain, point) * model->per_noise_q32) >>
		  24;
	return (int)MAX(fit_q8, WORST_SLOT_Q8);
}

void wide_fit_measure(const struct wide_channel *channel, const uint8_t *bits,
		      const struct iq *pilots, struct wide_slots *values, struct wide_fit *fits)
{
	level_bands(channel, values);
	for (int m = 0; m < WIDE_SYMBOLS; m++) {
		level_symbol(channel, values->at[m]);
		fits[m] = (struct wide_fit){ 0 };
	}
	for (int k = 0; k < channel->harmonics; k++) {
		for (int grade = 0; grade < WIDE_GRADES; grade++) {
			const struct model model =
				make_model(channel->gain[k], channel->noise[k], bits[k], grade);

			for (int m = 0; m < WIDE_SYMBOLS; m++)
				fits[m].bits_q8[grade] += slot_fit_q8(
					&model, values->at[m][k], m ? (struct iq){ 0 } : pilots[k]);
		}
	}
}

int wide_fit_best_q8(const struct wide_fit *fit)
{
	int best_q8 = 0;

	for (int grade = 0; grade < WIDE_GRADES; grade++)
		best_q8 = MAX(best_q8, fit->bits_q8[grade]);
	return best_q8;
}

static int own_q8(const struct wide_fit *fit, int state)
{
	return state == ERASED ? 0 : fit->bits_q8[state];
}

/* What the symbols on one side of @m, taken in steps of @step, say for each of its states. */
static void hear_neighbours(const struct wide_fit *fits, int m, int step, int *say_q8)
{
	for (int state = 0; state < STATES; state++)
		say_q8[state] = 0;
	for (int other = step > 0 ? 0 : WIDE_SYMBOLS - 1; other != m; other += step) {
		int best_q8 = INT_MIN;

		for (int state = 0; state < STATES; state++) {
			say_q8[state] += own_q8(&fits[other], state);
			best_q8 = MAX(best_q8, say_q8[state]);
		}
		for (int state = 0; state < STATES; state++)
			say_q8[state] = MAX(say_q8[state] - best_q8, -CHANGE_Q8);
	}
}

/* About 2 to the power of -@bits_q8, in Q12. */
static int odds_q12(int bits_q8)
{
	return (4096 - 8 * (bits_q8 & 255)) >> MIN(bits_q8 >> 8, 13);
}

void wide_fit_trust(const struct wide_fit *fits, int *trust_q8)
{
	for (int m = 0; m < WIDE_SYMBOLS; m++) {
		int before_q8[STATES], after_q8[STATES], all_q8[STATES];
		int best_q8 = INT_MIN, sum_q20 = 0, total_q12 = 0;

		hear_neighbours(fits, m, 1, before_q8);
		hear_neighbours(fits, m, -1, after_q8);
		for (int state = 0; state < STATES; state++) {
			all_q8[state] =
				before_q8[state] + own_q8(&fits[m], state) + after_q8[state];
			best_q8 = MAX(best_q8, all_q8[state]);
		}
		for (int state = 0; state < STATES; state++) {
			sum_q20 += odds_q12(best_q8 - all_q8[state]) * state_trust_q8[state];
			total_q12 += odds_q12(best_q8 - all_q8[state]);
		}
		trust_q8[m] = sum_q20 / total_q12;
	}
}
