/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The ration of tag checks. Each check of a 32-bit tag is a chance for noise or a forger to pass,
 * so a receiver takes one from its budget first, and gives up on the frame if there is none.
 */
#ifndef DOV_CRYPTO_BUDGET_H
#define DOV_CRYPTO_BUDGET_H

#include <stdbool.h>
#include <stdint.h>

#define TAG_CHECKS_PER_SECOND 1024
/* What can be saved up for the long list of guesses at a rare failing frame. */
#define TAG_CHECKS_SAVED (2 * TAG_CHECKS_PER_SECOND)
/* The last of them go to likeliest guesses only, so that bad frames cannot starve good ones. */
#define TAG_CHECKS_RESERVED 128

/* All zeros is a full budget. */
struct tag_budget {
	int64_t spent; /* in millionths of a check */
};

/* Call as the line's time passes. */
void tag_budget_earn(struct tag_budget *budget, int64_t microseconds);

/* Returns whether one tag may be checked, for the guess of that @rank (0 is the likeliest). */
bool tag_budget_take(struct tag_budget *budget, unsigned int rank);

#endif
