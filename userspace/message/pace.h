/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Measures a recorder's clock by the time between frames, leaving out cuts and splices. */
#ifndef DOV_MESSAGE_PACE_H
#define DOV_MESSAGE_PACE_H

#include "link/rx.h"

/* The fields are private. All zeros is the start. */
struct pace {
	enum mode_id mode; /* this and @start are of the last frame */
	int64_t start;
	int64_t due, taken; /* in ticks */
};

/* Takes each frame that is accepted. */
void pace_note(struct pace *pace, const struct link_frame *frame);

/* By how much frames arrive longer than they should be; 0 if too few have come to tell. */
int pace_ppm(const struct pace *pace);

#endif
