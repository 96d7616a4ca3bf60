/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Spots the voiced modes at any speed that a message may have, by the tune of their pitch. Speech
 * follows one syllable of it now and then, but not several in their order.
 */
#ifndef DOV_MESSAGE_SPOT_TUNE_H
#define DOV_MESSAGE_SPOT_TUNE_H

#include "link/tx.h"
#include "message/message.h"

#define SPOT_TUNE_BLOCK 32
/* The tune has eight syllables, and periods from 70 down to 39 samples. */
#define SPOT_TUNE_BLOCKS (8 * MESSAGE_OPENING_FRAME_TICKS / SPOT_TUNE_BLOCK)
#define SPOT_TUNE_MAX_PERIOD 70
#define SPOT_TUNE_PERIODS 32

/* The fields are private. */
struct tune_spotter {
	uint8_t tune[SPOT_TUNE_BLOCKS]; /* by how much each block's period is below the longest */
	int16_t line[5 + SPOT_TUNE_BLOCK];
	uint8_t rising[SPOT_TUNE_MAX_PERIOD + SPOT_TUNE_BLOCK];
	float scores[SPOT_TUNE_BLOCKS]; /* if the newest block were at each place in the tune */
};

/* Learns the tune from @tx, which is at NARROW_RATE. */
void tune_spotter_init(struct tune_spotter *spotter, struct link_tx *tx);

/* Takes a block at NARROW_RATE. Returns whether the last second or so has followed the tune. */
bool tune_spotter_push(struct tune_spotter *spotter, const int16_t block[SPOT_TUNE_BLOCK]);

#endif
