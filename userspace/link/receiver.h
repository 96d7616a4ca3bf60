/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What link/rx.c asks of each family's receiver. Each keeps the promises of link/rx.h for its own
 * modes, and counts ticks from the first sample that it was given.
 */
#ifndef DOV_LINK_RECEIVER_H
#define DOV_LINK_RECEIVER_H

#include "link/reception.h"
#include "modem/history.h"

struct receiver_ops {
	/* Returns NULL when out of memory. It starts at NARROW_RATE, and listens for no mode. */
	void *(*create)(link_offer_fn offer, void *owner);
	void (*destroy)(void *receiver);
	/* Takes a set of the family's own modes, also in the middle of an offer. */
	void (*listen)(void *receiver, unsigned int modes);
	/*
	 * If this is NULL, the line is converted to NARROW_RATE first. Otherwise it comes as it is,
	 * and above NARROW_RATE in whole milliseconds.
	 */
	void (*set_rate)(void *receiver, int rate);

	/*
	 * Takes up to 10 ms. With @rest, another family is locked or none of this one's modes is
	 * wanted: it only keeps the samples, and looks through them when the rest is over.
	 */
	void (*push)(void *receiver, const int16_t *samples, size_t count, bool rest);
	/*
	 * No frame of this family starts before @end, give or take a splice: most often, another
	 * family's ended there. Its own may follow at once. During a rest, @end is never more than
	 * RECEIVER_MAX_REST behind the samples.
	 */
	void (*yield)(void *receiver, int64_t end);
	/* Its last frame was accepted, and nothing shows yet that the next is of another kind. */
	bool (*locked)(const void *receiver);

	struct link_quality (*quality)(const void *receiver);
	/* As link_rx_margin(), for one of the family's own modes. */
	int (*margin)(const void *receiver, enum mode_id mode);
};

#define RECEIVER_MAX_REST MS_TO_TICKS(200)

/* Does the next thing for which the samples are there. Returns when there is another: 0 for now. */
typedef int64_t (*receiver_work_fn)(void *receiver);

/* Adds the samples to @history, and stops for each piece of @work, unless that is NULL. */
void receiver_feed(void *receiver, receiver_work_fn work, struct history *history,
		   const int16_t *samples, size_t count);

extern const struct receiver_ops narrow_receiver, voiced_receiver, wide_receiver, raised_receiver;

/* As link_rx_only_openings(). */
void narrow_receiver_only_700(void *receiver);

#endif
