/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The limits on accepting frames. Times are in ticks. */
#ifndef DOV_CALL_SESSION_LIMITS_H
#define DOV_CALL_SESSION_LIMITS_H

#include "base/ticks.h"

/* The budget of tag checks is in crypto/budget.h. */
#define INDEX_STEP MS_TO_TICKS(40) /* in the numbered modes; a paper mode's is its frame */
#define INDEX_SLACK MS_TO_TICKS(80) /* either side of the predicted index, for any guess */
#define INDEX_SEARCH SECONDS(4) /* the same, for the likeliest guesses */
#define INDEX_SEARCH_RANKS 2
/* In all, however slowly it comes about, apart from what two clocks may differ by. */
#define MAX_HOLD_BACK INDEX_SEARCH
#define RECENT_FRAMES 128 /* of our own, known as echo */
#define OVERDUE_AFTER MS_TO_TICKS(1400) /* frames then count as lost; a mute is known sooner */
#define CONTROL_BITS 5 /* of the side byte; the rest is the index */

#endif
