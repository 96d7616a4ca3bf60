/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Who is at the far end, who was before, and what a change of peer means. Times are in ticks. */
#ifndef DOV_CALL_TRUST_PEER_H
#define DOV_CALL_TRUST_PEER_H

#include "call/call.h"

/* All zeros is a start with nobody met. */
struct call_peer {
	/* Of the latest handshake, in this call or an earlier one. */
	struct key key;
	bool ever_met;
	int64_t heard_at, keyed_at; /* when it was last secure, and when we last had its keys */
	int64_t other_recent_until; /* till then, the digits of the key before it may be in mind */

	struct {
		bool met;
		char name[PEER_NAME_SIZE]; /* empty unless it is trusted */
		int changes;
		bool unaccepted; /* it took another's place */
		bool shuts_mic; /* and did so as an attacker would */
	} in_call;
};

/* A handshake with @key is done. Returns whether that is a change of peer within the call. */
bool peer_meet(struct call_peer *peer, const struct call_config *config, const struct key *key,
	       int64_t now);
/* For each block in which the call has this peer's keys. */
void peer_note_keyed(struct call_peer *peer, bool secure, int64_t now);
/* Asks find_peer for its name. */
void peer_look_up(struct call_peer *peer, const struct call_config *config);
void peer_accept(struct call_peer *peer);
void peer_end_call(struct call_peer *peer);

static inline bool peer_is_named(const struct call_peer *peer)
{
	return peer->in_call.name[0];
}

/* Gives peer_changed, trust_needs_digits and accept_needs_digits. */
void peer_get_status(const struct call_peer *peer, int64_t now, struct call_status *status);

#endif
