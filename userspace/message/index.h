/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Finds the index of each of a message's frames, of which the line carries only a label: the low 8
 * bits, or 16 in a paper mode.
 *
 * Mostly the time since the last frame tells the rest. Where a recording was cut or paused it does
 * not, and frames are held as strays until two agree with each other in label and time. Only then
 * are tag checks spent on every possible index, or is a paper frame believed. The strays follow.
 */
#ifndef DOV_MESSAGE_INDEX_H
#define DOV_MESSAGE_INDEX_H

#include "crypto/budget.h"
#include "crypto/frame.h"
#include "link/rx.h"

#define INDEX_STRAYS 32

/* Indexes only rise from one call to the next. */
typedef void (*index_deliver_fn)(void *owner, uint32_t index, const uint8_t *payload);

struct index_stray {
	uint64_t start;
	uint8_t bytes[MODE_MAX_FRAME_BYTES];
};

struct index_finder {
	/* The owner sets these, and zeroes the rest. */
	struct frame_cipher *cipher;
	const struct mode *mode;
	int64_t limit; /* every index is below it */
	index_deliver_fn deliver;
	void *owner;
	int64_t next_start; /* the sample at which frame @next is expected */
	struct tag_budget budget; /* for the owner to feed */

	int64_t next; /* one more than the last index delivered */
	int64_t searched; /* where the search of every index ran out of budget */
	struct index_stray strays[INDEX_STRAYS];
	size_t stray_count; /* since the last delivery; the ring holds the latest */
};

/* The control bits that the sender gives the frame with @index. */
unsigned int index_control(const struct frame_cipher *cipher, uint32_t index);

/* Returns whether @frame was delivered. */
bool index_offer(struct index_finder *finder, const struct link_frame *frame);

#endif
