/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Guesses beyond the first are rationed, so that a bad line leaves the owner's checks some room. */
#ifndef DOV_LINK_GUESS_BUDGET_H
#define DOV_LINK_GUESS_BUDGET_H

#include "base/util.h"
#include "link/mode.h"

#define GUESSES_PER_SECOND 768
#define MAX_SAVED_GUESSES (2 * GUESSES_PER_SECOND)

struct guess_budget {
	int64_t spent; /* or forfeited, since the first tick */
};

/* How many one frame may have at the tick @now: half of those that have been saved up. */
static inline unsigned int guess_budget_spare(struct guess_budget *budget, int64_t now)
{
	const int64_t earned = now * GUESSES_PER_SECOND / TICKS_PER_SECOND;

	budget->spent = MAX(budget->spent, earned - MAX_SAVED_GUESSES);
	return (earned - budget->spent) / 2;
}

#endif
