/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Counts the tries that the far end gets at the digits. It learns them as soon as a handshake
 * reveals our ephemeral key, and can then start another if they do not suit it. Times are in ticks.
 */
#ifndef DOV_CALL_REVEALS_H
#define DOV_CALL_REVEALS_H

#include "call/limits.h"

/* More than these change nothing: the hold-off is at its longest. */
#define REVEALS_KEPT (WASTED_LIMIT + HOLD_DOUBLINGS)

/* The fields are private. All zeros is a start. It outlives calls. */
struct reveals {
	int64_t counts_until[REVEALS_KEPT]; /* of the latest wasted ones, the newest first */
	int64_t held_until;
	int64_t secure_for; /* under the present key */
};

/* For each block in CALL_SECURE. */
void reveals_note_secure(struct reveals *reveals, int ticks);
/* A revealed key is done with. @named: it made a call with a named peer. Returns if it counted. */
bool reveals_spend(struct reveals *reveals, bool named, int64_t now);

bool reveals_are_too_many(const struct reveals *reveals, int64_t now);
/* How long no further key may be revealed, or 0. */
int64_t reveals_hold_off(const struct reveals *reveals, int64_t now);

#endif
