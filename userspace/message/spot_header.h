/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Spots frames of mode 700 at any speed that a message may have. Their header is so short that a
 * wrong clock hardly changes it, and the time from one to the next tells the speed.
 */
#ifndef DOV_MESSAGE_SPOT_HEADER_H
#define DOV_MESSAGE_SPOT_HEADER_H

#include "link/tx.h"
#include "message/message.h"

/* The frame's first symbol. */
#define SPOT_HEADER_TICKS MS_TO_TICKS(10)
#define SPOT_HEADER_KEPT (2 * MESSAGE_OPENING_FRAME_TICKS)

/* The fields are private. */
struct header_spotter {
	int16_t header[2][SPOT_HEADER_TICKS]; /* as sent, and with every phase a quarter turn on */
	float header_energy;
	int16_t line[2 * SPOT_HEADER_TICKS]; /* a ring that stands twice */
	float offset; /* of the line */
	int64_t energy; /* in the ring */
	float mean_q8; /* of the recent matches */
	uint8_t matches_q8[SPOT_HEADER_KEPT]; /* a ring, by the header's end */
	int64_t now;
};

/* Learns the header from @tx, which is at NARROW_RATE. */
void header_spotter_init(struct header_spotter *spotter, struct link_tx *tx);

/*
 * Takes samples at NARROW_RATE. Returns whether a header ended in them that may have had another a
 * frame before it, and if so by how much that frame was too long, give or take a sample.
 */
bool header_spotter_push(struct header_spotter *spotter, const int16_t *samples, size_t count,
			 int *clock_ppm);

#endif
