/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How a marked frame's payload is divided between speech and pieces. */
#ifndef DOV_CALL_PQ_LAYOUT_H
#define DOV_CALL_PQ_LAYOUT_H

#include <stdint.h>

#include "link/mode.h"

struct layout {
	int speech_rate; /* of the speech at the payload's start, or 0 in a pause */
	int count; /* of pieces; 0 in a frame that is not marked */
	int at; /* where they start */
	int first; /* the number of the first */
};

/* All speech. */
struct layout layout_plain(const struct mode *mode);
/* The rate of speech that leaves room for pieces, or 0 if the mode has none. */
int layout_lower_rate(const struct mode *mode);

/* Writes all but the speech and the pieces. Unless it is a @pause, the mode needs a lower rate. */
struct layout layout_write(const struct mode *mode, bool pause, int first, uint8_t *payload);
/* Takes any payload of a numbered mode. */
struct layout layout_read(const struct mode *mode, const uint8_t *payload);

#endif
