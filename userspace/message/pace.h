/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Measures a recorder's clock by the time between frames, leaving out cuts and splices. */
#ifndef DOV_MESSAGE_PACE_H
#define DOV_MESSAGE_PACE_H

#include "link/rx.h"

/* The fields are private. All zeros is the start. */
struct pace {
	enum mode_id mode; /* this and @start are of the last frame */
	int64_t start;
	struct pace_span {
		int64_t due, taken; /* in ticks */
	} last, sum;
	bool last_counts; /* it is in the sum */
};

/* Takes each frame that is accepted. */
void pace_note(struct pace *pace, const struct link_frame *frame);

/* Whether enough frames have come to tell. */
bool pace_is_known(const struct pace *pace);
/* By how much frames arrive longer than they should be; 0 if that is not known. */
int pace_ppm(const struct pace *pace);

#endif
