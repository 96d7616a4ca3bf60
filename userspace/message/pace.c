// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "message/pace.h"

/* The link follows no clock that is off by more than one part in so many. */
#define MOST_DRIFT 80
#define MOST_GAP MS_TO_TICKS(640)
#define LEAST_TIME MS_TO_TICKS(480)

void pace_note(struct pace *pace, const struct link_frame *frame)
{
	const int length = mode_get(frame->mode)->frame_ticks;
	const int64_t taken = (int64_t)frame->start - pace->start;
	const int64_t due = (taken + length / 2) / length * length;

	/* A start of 0 may stand for an earlier one. */
	if (pace->start && frame->mode == pace->mode && due <= MOST_GAP &&
	    llabs(taken - due) <= 2 + due / MOST_DRIFT) {
		pace->due += due;
		pace->taken += taken;
	}
	pace->mode = frame->mode;
	pace->start = (int64_t)frame->start;
}

int pace_ppm(const struct pace *pace)
{
	return pace->due < LEAST_TIME ? 0 : (int)((pace->taken - pace->due) * 1000000 / pace->due);
}
