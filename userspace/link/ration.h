/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Guesses beyond the first are rationed, so that a bad line leaves the owner's checks some room. */
#ifndef DOV_LINK_RATION_H
#define DOV_LINK_RATION_H

#include "base/util.h"
#include "link/mode.h"

#define GUESSES_PER_SECOND 768
#define MAX_SAVED_GUESSES (2 * GUESSES_PER_SECOND)

struct ration {
	int64_t spent; /* or forfeited, since the first tick */
};

/* How many one frame may have at the tick @now: half of those that have been saved up. */
static inline unsigned int ration_spare(struct ration *ration, int64_t now)
{
	const int64_t earned = now * GUESSES_PER_SECOND / TICKS_PER_SECOND;

	ration->spent = MAX(ration->spent, earned - MAX_SAVED_GUESSES);
	return (earned - ration->spent) / 2;
}

#endif
