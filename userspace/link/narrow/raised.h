/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The raised form of mode 700: the same frames 2000 Hz higher, beside a steady carrier at 2000 Hz.
 * It shares no frequency with the plain form. Documentation/signal.md is the specification.
 */
#ifndef DOV_LINK_NARROW_RAISED_H
#define DOV_LINK_NARROW_RAISED_H

#include "link/narrow/format.h"

/* The carrier turns by a quarter from one sample to the next. */
#define RAISED_PERIOD 4

/* The frames of mode 700, without the carrier. Their filter is a high-pass. */
void raised_spec(struct format_spec *spec);

/* @count is a multiple of RAISED_PERIOD. */
void raised_add_carrier(int16_t *samples, int count, int rms);

/* raised_lower() gives its samples this many ticks late. */
#define RAISED_DELAY (2 * FORMAT_FILTER_REACH)
#define RAISED_MAX_TICKS MS_TO_TICKS(10)

/* The fields are private. All zeros has heard nothing. */
struct raised {
	/* What each filter keeps of earlier samples, and then the new ones. */
	int16_t line[2 * FORMAT_FILTER_REACH + RAISED_MAX_TICKS];
	int16_t mixed[2 * FORMAT_FILTER_REACH + RAISED_MAX_TICKS];
	int32_t carrier_q8[2]; /* its cosine and sine, as of late */
	int32_t unit_q14[2], level; /* the same, parted into phase and amplitude */
	unsigned int ticks;
};

/* Turns up to RAISED_MAX_TICKS of the raised form into the plain one. */
void raised_lower(struct raised *raised, const int16_t *in, int16_t *out, int count);

#endif
