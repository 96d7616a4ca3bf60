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
	struct pace_span first_place, last_place;
	int places, slips;
};

/* Takes each frame that is accepted. */
void pace_note(struct pace *pace, const struct link_frame *frame);

/* Whether enough frames have come to tell. */
bool pace_is_known(const struct pace *pace);
/* By how much frames arrive longer than they should be; 0 if that is not known. */
int pace_ppm(const struct pace *pace);

/* Takes where a frame is @due within its message, and where it was @found in the recording. */
void pace_place(struct pace *pace, int64_t due, int64_t found);
/* Whether those times differ as no clock explains: the tempo was changed, or much was cut out. */
bool pace_is_retimed(const struct pace *pace);

#endif
