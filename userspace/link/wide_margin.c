// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "link/wide_margin.h"
#include "modem/qam.h"

/* A frame's margin is found to an eighth of a dB, within this either way. */
#define RANGE_DB_Q8 (16 * 256)
#define STEP_DB_Q8 (256 / 8)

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

/* The mean without the worst quarter, in which are the frames that a lost packet has touched. */
static int trimmed_mean(const int *values, int count)
{
	int sum = 0, kept = 0;

	for (int i = 0; i < count; i++) {
		int worse = 0;

		for (int j = 0; j < count; j++)
			worse += values[j] < values[i] || (values[j] == values[i] && j < i);
		if (worse >= (count + 1) / 4) {
			sum += values[i];
			kept++;
		}
	}
	return sum / MAX(kept, 1);
}

void wide_margin_add(struct wide_margin *margin, const struct wide_format *format,
		     const struct wide_sums *sums)
{
	int snr_db_q8[WIDE_MAX_HARMONICS], sum_db_q8 = 0, used = 0;
	struct wide_channel channel;

	wide_channel_estimate(&channel, sums);
	for (int k = 0; k < format->harmonics; k++) {
		snr_db_q8[k] = fixed_db_q8(iq_power(channel.gain[k]) + 1, channel.noise[k]);
		sum_db_q8 += format->bits[k] ? MAX(snr_db_q8[k], QAM_LEAST_DB * 256) : 0;
		used += !!format->bits[k];
	}
	memmove(margin->frames_db_q8 + 1, margin->frames_db_q8,
		sizeof(margin->frames_db_q8) - sizeof(*margin->frames_db_q8));
	margin->frames_db_q8[0] = frame_margin_db_q8(format, snr_db_q8);
	margin->count = MIN(margin->count + 1, WIDE_MARGIN_FRAMES);
	margin->margin_db_q8 = trimmed_mean(margin->frames_db_q8, margin->count);
	margin->snr_db_q8 += (sum_db_q8 / MAX(used, 1) - margin->snr_db_q8) / margin->count;
}
