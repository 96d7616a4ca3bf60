/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the lag at which the incoming line is most like what we sent, and how like it is. */
#ifndef DOV_CALL_LINE_LIKENESS_H
#define DOV_CALL_LINE_LIKENESS_H

#include "call/line/delay_line.h"

/* All zeros is the state after silence. */
struct likeness {
	int lag; /* in ticks, beyond the one block that any echo takes */
	float share; /* of the line's power that an echo at that lag explains; 0 if chance could */

	/* The rest is private. */
	struct past sent; /* at NARROW_RATE */
	float correlation[SIDETONE_WITHIN];
	float sent_energy, line_energy, weight;
	unsigned int blocks;
};

/* Each takes a block at @rate. */
void likeness_send(struct likeness *likeness, const int16_t *block, int rate);
void likeness_hear(struct likeness *likeness, const int16_t *block, int rate);

#endif
