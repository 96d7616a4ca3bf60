// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "message/spot_tune.h"

enum {
	BLOCK = SPOT_TUNE_BLOCK,
	BLOCKS = SPOT_TUNE_BLOCKS,
	PERIODS = SPOT_TUNE_PERIODS,
	FRAME_BLOCKS = MESSAGE_OPENING_FRAME_TICKS / BLOCK,
};

/* The data blurs the pitch, so the tune is heard several times. */
#define LESSONS 4
/* A vowel is far more like itself than the signal is, but not for long. So it is capped. */
#define MOST_LIKENESS 0.2F
/* A score is a mean over about a second. Speech reaches 0.065, and a readable signal 0.12. */
#define MEMORY_BLOCKS 256
#define LEAST_SCORE 0.07F

/* Only the sign of the slope counts, around 1 kHz, where a wrong speed matters little. */
static void add(struct tune_spotter *spotter, const int16_t *block)
{
	int16_t *x = spotter->line;

	memmove(x, x + BLOCK, sizeof(spotter->line) - BLOCK * sizeof(*x));
	memcpy(x + ARRAY_SIZE(spotter->line) - BLOCK, block, BLOCK * sizeof(*x));
	memmove(spotter->rising, spotter->rising + BLOCK, SPOT_TUNE_MAX_PERIOD);
	for (int n = 0; n < BLOCK; n++, x++)
		spotter->rising[SPOT_TUNE_MAX_PERIOD + n] = x[0] + x[1] + x[2] < x[3] + x[4] + x[5];
}

/* How much more the block is like the one a period ago than at the mean period. */
static void compare(const struct tune_spotter *spotter, float likeness[PERIODS])
{
	const uint8_t *newest = spotter->rising + SPOT_TUNE_MAX_PERIOD;
	float mean = 0;

	for (int i = 0; i < PERIODS; i++) {
		uint8_t differing = 0;

		for (int n = 0; n < BLOCK; n++)
			differing += newest[n] ^ spotter->rising[i + n];
		likeness[i] = -2.0F * (float)differing / BLOCK;
		mean += likeness[i] / PERIODS;
	}
	for (int i = 0; i < PERIODS; i++)
		likeness[i] = MIN(likeness[i] - mean, MOST_LIKENESS);
}

void tune_spotter_init(struct tune_spotter *spotter, struct link_tx *tx)
{
	float sums[BLOCKS][PERIODS] = { 0 }, likeness[PERIODS];
	int16_t frame[MESSAGE_OPENING_FRAME_TICKS];
	uint8_t bytes[MODE_MAX_FRAME_BYTES];

	*spotter = (struct tune_spotter){ 0 };
	for (int heard = 0; heard < LESSONS * BLOCKS; heard++) {
		const int at = heard % BLOCKS;

		if (heard % FRAME_BLOCKS == 0) {
			memset(bytes, heard / FRAME_BLOCKS, sizeof(bytes));
			link_tx_frame(tx, MODE_700_VOICED, bytes, frame);
		}
		add(spotter, frame + heard % FRAME_BLOCKS * BLOCK);
		compare(spotter, likeness);
		for (int i = 0; i < PERIODS; i++) {
			sums[at][i] += likeness[i];
			sums[(at + 1) % BLOCKS][i] += likeness[i] / 2;
			sums[(at + BLOCKS - 1) % BLOCKS][i] += likeness[i] / 2;
		}
	}
	for (int at = 0; at < BLOCKS; at++)
		for (int i = 0; i < PERIODS; i++)
			if (sums[at][i] > sums[at][spotter->tune[at]])
				spotter->tune[at] = i;
}

bool tune_spotter_push(struct tune_spotter *spotter, const int16_t block[BLOCK])
{
	float likeness[PERIODS], before = spotter->scores[BLOCKS - 1];
	bool spotted = false;

	add(spotter, block);
	compare(spotter, likeness);
	for (int at = 0; at < BLOCKS; at++) {
		const float score = before + (likeness[spotter->tune[at]] - before) / MEMORY_BLOCKS;

		before = spotter->scores[at];
		spotter->scores[at] = score;
		spotted |= score >= LEAST_SCORE;
	}
	return spotted;
}
