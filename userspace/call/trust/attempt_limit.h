/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Counts the tries that the far end gets at the digits. It learns them as soon as a handshake
 * reveals our ephemeral key, and can then start another if they do not suit it. Times are in ticks.
 */
#ifndef DOV_CALL_TRUST_ATTEMPT_LIMIT_H
#define DOV_CALL_TRUST_ATTEMPT_LIMIT_H

#include "call/trust/limits.h"

/* The fields are private. All zeros is a start. It outlives calls. */
struct attempt_limit {
	int64_t counts_until[WASTED_LIMIT]; /* of the latest wasted keys, the newest first */
	unsigned int spent;
	/* Of the present key. */
	int64_t secure_for;
	bool named;
};

/* For each block in which the present key has a peer. @ticks of it were fit for reading digits. */
void attempt_limit_note_peer(struct attempt_limit *attempts, bool named, int ticks);
/* Takes handshake_keys_spent(). Returns whether a key has just been wasted, and one too many. */
bool attempt_limit_follow(struct attempt_limit *attempts, unsigned int spent, int64_t now);
bool attempt_limit_is_reached(const struct attempt_limit *attempts, int64_t now);

#endif
