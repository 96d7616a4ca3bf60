/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Choosing among the basic modes, with a peer that is not extended. Only a receiver can judge its
 * line, so each end asks for a mode in every frame, and an end in `auto` sends what it was last
 * asked for.
 */
#ifndef DOV_CALL_RATE_LADDER_H
#define DOV_CALL_RATE_LADDER_H

#include <stdint.h>

#include "link/mode.h"

/* All zeros is the start of a call: mode 700 both ways. Times are in ticks. */
struct ladder {
	enum mode_id want; /* what to ask for */
	enum mode_id send; /* what to send */

	/* The rest is private. */
	int64_t now;
	int64_t heard_at;
	int64_t climbed_at;
	enum mode_id heard; /* the latest frame's mode */
	int promise, warning; /* how long frames have shown margin to spare, or too little */
	int trouble; /* rises with lost frames, and falls with good ones */
	int64_t hold_off[MODE_COUNT];
	int64_t barred_until[MODE_COUNT];
};

struct ladder_frame {
	enum mode_id mode;
	enum mode_id asks_for;
	enum mode_id best_mode; /* the link's estimate */
	int lost_before;
};

/* Notes a frame that has verified. */
void ladder_hear(struct ladder *ladder, const struct ladder_frame *frame);
void ladder_tick(struct ladder *ladder, int ticks);

#endif
