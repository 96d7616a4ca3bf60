/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a receiver gives its owner: guesses at frames, and measurements of the line. */
#ifndef DOV_LINK_RECEPTION_H
#define DOV_LINK_RECEPTION_H

#include <limits.h>

#include "link/mode.h"

/*
 * A narrow frame is offered once this many ticks past its end have been pushed. Above NARROW_RATE
 * it takes 2 ms more.
 */
#define LINK_RX_LOOKAHEAD 32

struct link_frame {
	enum mode_id mode;
	uint64_t start; /* in ticks; the first sample pushed is at 0 */
	unsigned int
		rank; /* 0 for the likeliest guess, then 1, 2, ...; a poor one may start at 1 */
	const uint8_t *bytes; /* the mode's frame_bytes, valid during the offer */
	bool raised; /* it came in that form of mode 700 */
};

enum link_verdict {
	LINK_WRONG, /* offer the next guess */
	LINK_ACCEPT, /* this is the frame: train on it and expect the next behind it */
	LINK_DROP, /* offer no more guesses at this timing, and learn nothing from them */
};

/*
 * Called from link_rx_push(); it may call link_rx_listen(), and the functions that only ask,
 * which tell of the frames before this one.
 * Accepted frames come in the order of their start. After a search they come late, by up to a
 * second, and several at once. A paper frame is offered only if its CRC-8 holds.
 */
typedef enum link_verdict (*link_offer_fn)(void *owner, const struct link_frame *frame);

/*
 * Frames since the receiver was made. One that is missed counts once a later frame of the same
 * mode is accepted, within a second.
 */
struct link_frame_counts {
	uint32_t accepted;
	uint32_t moved; /* accepted, though a jitter buffer had cut or added some sound before it */
	uint32_t dropped; /* missed where the line had a dropout, such as a lost packet */
	uint32_t weak; /* missed otherwise: for want of margin */
};

struct link_quality {
	/* In the last half second the line held something like a signal, accepted or not. */
	bool carrier;
	int dip_db; /* as in dips_depth_db() */
	struct link_frame_counts frames;
	/* The rest describes the latest accepted frames, and is zero before the first. */
	int snr_db_q8; /* signal to distortion, the mean over the harmonics */
	int level_dbfs;
	int drift_ppm; /* positive when frames arrive longer than they should be */
};

#define LINK_NO_MARGIN INT_MIN

#endif
