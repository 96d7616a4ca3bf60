// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "link/reception.h"
#include "link/wide/margin.h"
#include "modem/wide/qam.h"

/* A frame's margin is found to an eighth of a dB, within this either way. */
#define RANGE_DB_Q8 (16 * 256)
#define STEP_DB_Q8 (256 / 8)

/* The distance between the quartiles behind a codec. It counts half after so many frames. */
#define USUAL_SPREAD_DB_Q8 160
#define DOUBT_FRAMES 6

/* Up to this, what the frames' margin shows beyond their mean channel's holds for other modes. */
#define MAX_CARRIED_DB_Q8 (3 * 256)
/* A codec has so many bits for any band: a ratio falls this much for each dB of further width. */
#define WIDTH_COST_Q8 150
/* Above the band that was measured, the ratio is taken to go on falling so much a harmonic. */
#define SLOPE_DB_Q8 20

static int capacity_bits(const struct wide_format *format, const int *snr_db_q8, int less_db_q8)
{
	int sum_q8 = 0;

	for (int k = 0; k < format->harmonics; k++)
		sum_q8 += (WIDE_SYMBOLS - wide_first_data(format, k)) *
			  qam_capacity_q8(format->bits[k], snr_db_q8[k] - less_db_q8);
	return sum_q8 >> 8;
}

/* How much more noise would bring the frame's capacity down to what its code needs. */
static int frame_margin_db_q8(const struct wide_format *format, const int *snr_db_q8)
{
	int db_q8 = 0;

	for (int step = RANGE_DB_Q8 / 2; step >= STEP_DB_Q8 / 2; step /= 2)
		db_q8 += capacity_bits(format, snr_db_q8, db_q8) > format->spec->needed_bits ?
				 step :
				 -step;
	return db_q8;
}

/*
 * The worst quarter of the frames is left out, for a lost packet may have touched them. But it is
 * the weak frames that are lost, so a line whose frames differ more than usual has less room.
 */
static int line_margin_db_q8(const int *frames_db_q8, int count)
{
	const int quarter = (count + 1) / 4;
	int sorted[WIDE_MARGIN_FRAMES] = { 0 }, sum = 0, spread;

	for (int i = 0; i < count; i++) {
		int at = i;

		for (; at && sorted[at - 1] > frames_db_q8[i]; at--)
			sorted[at] = sorted[at - 1];
		sorted[at] = frames_db_q8[i];
	}
	for (int i = quarter; i < count; i++)
		sum += sorted[i];
	spread = sorted[count - 1 - quarter] - sorted[quarter] - USUAL_SPREAD_DB_Q8;
	return sum / (count - quarter) - 3 * spread * count / (2 * (count + DOUBT_FRAMES));
}

static void measure(const struct wide_channel *channel, int *snr_db_q8)
{
	for (int k = 0; k < channel->harmonics; k++)
		snr_db_q8[k] = fixed_db_q8(iq_power(channel->gain[k]) + 1, channel->noise[k]);
}

int wide_margin_of_frame(const struct wide_format *format, const struct wide_sums *sums)
{
	int snr_db_q8[WIDE_MAX_HARMONICS] = { 0 };
	struct wide_channel channel;

	wide_channel_estimate(&channel, sums);
	measure(&channel, snr_db_q8);
	return frame_margin_db_q8(format, snr_db_q8);
}

void wide_margin_add(struct wide_margin *margin, const struct wide_format *format,
		     const struct wide_sums *sums, const struct wide_channel *mean)
{
	int snr_db_q8[WIDE_MAX_HARMONICS] = { 0 }, sum_db_q8 = 0;
	struct wide_channel channel;

	wide_channel_estimate(&channel, sums);
	measure(&channel, snr_db_q8);
	for (int k = 0; k < format->harmonics; k++)
		sum_db_q8 += MAX(snr_db_q8[k], QAM_LEAST_DB * 256);
	memmove(margin->frames_db_q8 + 1, margin->frames_db_q8,
		sizeof(margin->frames_db_q8) - sizeof(*margin->frames_db_q8));
	margin->frames_db_q8[0] = frame_margin_db_q8(format, snr_db_q8);
	margin->count = MIN(margin->count + 1, WIDE_MARGIN_FRAMES);
	margin->margin_db_q8 = line_margin_db_q8(margin->frames_db_q8, margin->count);
	margin->snr_db_q8 += (sum_db_q8 / format->harmonics - margin->snr_db_q8) / margin->count;

	measure(mean, margin->mean_snr_db_q8);
	margin->carried_db_q8 =
		margin->margin_db_q8 - frame_margin_db_q8(format, margin->mean_snr_db_q8);
}

/* Fills in the harmonics above those of @from, as far as @to has any. */
static void extend(const struct wide_format *from, const struct wide_format *to, int *snr_db_q8)
{
	/* The last two lie on the slope of the sender's filter. */
	const int known = from->harmonics - 2, count = 6;
	int top_db_q8 = 0;

	/* Who sends in a telephone's band most likely has a line that ends there. */
	if (from->mode->least_rate == NARROW_RATE) {
		for (int k = from->harmonics; k < to->harmonics; k++)
			snr_db_q8[k] = -2 * RANGE_DB_Q8;
		return;
	}
	for (int k = known - count; k < known; k++)
		top_db_q8 += snr_db_q8[k] / count;
	for (int k = known; k < to->harmonics; k++)
		snr_db_q8[k] = top_db_q8 - (k - known + count / 2) * SLOPE_DB_Q8;
}

int wide_margin_predict(const struct wide_margin *margin, const struct wide_format *from,
			const struct wide_format *to)
{
	const int width_db_q8 = fixed_db_q8(to->harmonics, from->harmonics);
	int snr_db_q8[WIDE_MAX_HARMONICS] = { 0 };

	if (from == to)
		return margin->margin_db_q8;
	if (from->mode->least_rate == NARROW_RATE &&
	    to->mode->speech_rate >= from->mode->speech_rate)
		return LINK_NO_MARGIN;
	memcpy(snr_db_q8, margin->mean_snr_db_q8, from->harmonics * sizeof(*snr_db_q8));
	if (to->harmonics > from->harmonics)
		extend(from, to, snr_db_q8);
	return frame_margin_db_q8(to, snr_db_q8) +
	       CLAMP(margin->carried_db_q8, -MAX_CARRIED_DB_Q8, MAX_CARRIED_DB_Q8) -
	       width_db_q8 * WIDTH_COST_Q8 / 256;
}
