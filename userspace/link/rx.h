/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Samples to frames. The receiver is told only which modes to listen for: every frame starts with a
 * header, from which it finds the mode, the timing, the level and each harmonic's phase.
 *
 * The link cannot tell whether a numbered frame is right. It offers its guesses, the likeliest
 * first, and its owner checks the tag or CRC in each. An accepted frame trains the receiver.
 */
#ifndef DOV_LINK_RX_H
#define DOV_LINK_RX_H

#include <limits.h>
#include <stddef.h>
#include <stdint.h>

#include "link/mode.h"

/*
 * A narrow frame is offered once this many ticks past its end have been pushed. Above NARROW_RATE
 * it takes 2 ms more.
 */
#define LINK_RX_LOOKAHEAD 32

struct link_frame {
	enum mode_id mode;
	uint64_t start; /* in ticks; the first sample pushed is at 0 */
	unsigned int rank; /* 0 for the likeliest guess at this timing, then 1, 2, ... */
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

struct link_quality {
	/* In the last half second the line held something like a signal, accepted or not. */
	bool carrier;
	/*
	 * In that time a wide frame, accepted or not, was far louder somewhere above the narrow
	 * modes' band than in it. A classic suppressor does that, having learnt a narrower signal.
	 */
	bool lifted;
	int dip_db; /* as in dips_depth_db() */
	/* The rest describes the latest accepted frames, and is zero before the first. */
	int snr_db_q8; /* signal to distortion, the mean over the harmonics */
	int level_dbfs;
	int drift_ppm; /* positive when frames arrive longer than they should be */
	/*
	 * For a narrow mode, the best of MODES_BASIC that this line should carry: at most one step
	 * above the mode received, and below it when that has too little margin. Failed frames do
	 * not count.
	 */
	enum mode_id best_mode;
};

struct link_rx;

/* Returns NULL when out of memory. Nothing is allocated afterwards. It listens for no mode yet. */
struct link_rx *link_rx_create(link_offer_fn offer, void *owner);
/* Takes NULL. */
void link_rx_destroy(struct link_rx *rx);

/* @modes is a set of MODE_BIT()s. A change between those modes needs no warning. */
void link_rx_listen(struct link_rx *rx, unsigned int modes);

/* Whether mode 700, if it is listened for, may also come raised. At first it may not. */
void link_rx_listen_raised(struct link_rx *rx, bool on);

/*
 * For good, and to save time: of the narrow modes only 700 is looked for. Otherwise all of them
 * are, whether they are listened for or not, so that any signal shows as a carrier.
 */
void link_rx_only_openings(struct link_rx *rx);

/* NARROW_RATE, as at first, LINE_MID_RATE or LINE_MAX_RATE. The count of ticks goes on. */
void link_rx_set_rate(struct link_rx *rx, int rate);

/* Takes any number of samples. How they are divided over calls does not change the result. */
void link_rx_push(struct link_rx *rx, const int16_t *samples, size_t count);

struct link_quality link_rx_quality(const struct link_rx *rx);

#define LINK_NO_MARGIN INT_MIN

/*
 * By how many dB, in Q8, the line is better than @mode needs to lose about 1 % of its frames, lost
 * packets apart. It is measured if the latest accepted frames were of @mode, from those alone since
 * the mode last changed; it is predicted if they were of its family and allow a prediction; and
 * otherwise it is LINK_NO_MARGIN.
 */
int link_rx_margin(const struct link_rx *rx, enum mode_id mode);

#endif
