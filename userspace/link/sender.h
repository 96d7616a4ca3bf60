/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What link/tx.c asks of each family's sender. */
#ifndef DOV_LINK_SENDER_H
#define DOV_LINK_SENDER_H

#include "link/mode.h"

struct sender_frame {
	enum mode_id mode;
	const uint8_t *bytes;
	int rate; /* of the samples to be made */
	bool envelope; /* see link_tx_set_envelope() */
	bool raised; /* see link_tx_set_raised() */
	enum mode_id last; /* of the frame before */
};

struct sender_ops {
	/* Returns NULL when out of memory. */
	void *(*create)(void);
	void (*destroy)(void *sender);
	/* As link_tx_frame(). Above NARROW_RATE it may write LINK_TX_DELAY beyond either end. */
	void (*frame)(void *sender, const struct sender_frame *frame, int16_t *samples);
	/* It makes the line's own rate. Otherwise it makes NARROW_RATE, which is converted. */
	bool any_rate;
};

extern const struct sender_ops narrow_sender, voiced_sender, wide_sender;

#endif
