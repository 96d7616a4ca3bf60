/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Why frames were missed. A lost packet costs every mode its frames, and so must not count against
 * the present one. It leaves symbols with no signal in them, and most often a jump in the timing.
 */
#ifndef DOV_LINK_DROPOUTS_H
#define DOV_LINK_DROPOUTS_H

#include "link/reception.h"

/* All zeros is a start. */
struct dropouts {
	struct link_frame_counts counts;
	enum mode_id mode; /* of the last frame that was accepted */
	int64_t end; /* of that frame, in ticks */
	int hit; /* frames since then */
};

/* A frame has failed. It was @hit if a part of it plainly held no signal. */
static inline void dropouts_miss(struct dropouts *dropouts, bool hit)
{
	dropouts->hit += hit;
}

/* A frame of @mode that ends at the tick @end is accepted. Counts it, and the gap before it. */
void dropouts_accept(struct dropouts *dropouts, enum mode_id mode, int64_t end);

#endif
