/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Who is at the far end, who was before, and whether that is a change. Times are in ticks. */
#ifndef DOV_CALL_TRUST_PEER_H
#define DOV_CALL_TRUST_PEER_H

#include <stdbool.h>
#include <stdint.h>

#define PEER_KEY_BYTES 32

/* What outlives a call and a helper, since either can be made to end while the people talk on. */
struct peer_memory {
	uint8_t key[PEER_KEY_BYTES]; /* public, of the latest handshake */
	int32_t recent_for; /* until all of this is forgotten */
	int32_t other_recent_for; /* while the digits of the key before it may be in mind */
	uint8_t changes; /* of key, in this call or leading up to it: 0, 1, or 2 for more */
	bool unaccepted; /* the key took another's place, and the person has not agreed */
	bool finished; /* its call is over for certain */
};

/* All zeros is a start with nobody met. */
struct call_peer {
	struct peer_memory memory;
	bool restored; /* the memory is another helper's, and no call has had a peer since */
	struct {
		bool remembers; /* the memory does not age */
		bool met;
		bool named;
		bool admitted; /* the person lets this key hear them, though it has no name */
	} in_call;
};

/* Whether one that was read from a file is safe to use. */
bool peer_memory_is_valid(const struct peer_memory *memory);
/* Before the first call. */
void peer_restore(struct call_peer *peer, const struct peer_memory *memory);

void peer_begin_call(struct call_peer *peer);
void peer_end_call(struct call_peer *peer);
void peer_pass_time(struct call_peer *peer, int64_t ticks);

/* A handshake with @key is done. Returns whether that is a change of peer. */
bool peer_meet(struct call_peer *peer, const uint8_t key[PEER_KEY_BYTES], bool named);
/* The peer has got or lost its name. That accepts no change. */
void peer_set_named(struct call_peer *peer, bool named);
void peer_accept(struct call_peer *peer);
void peer_admit(struct call_peer *peer);

/* Whether this call's peer took another's place and has not been accepted. */
bool peer_has_changed(const struct call_peer *peer);
/* Whether the digits that the person compared may have been those of another key. */
bool peer_naming_needs_digits(const struct call_peer *peer);
bool peer_accepting_needs_digits(const struct call_peer *peer);

#endif
