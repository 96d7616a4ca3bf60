/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Keeps the retained secrets of a call's peer for a later handshake of that call, and hands them to
 * the owner to store, now or when the peer gets a name.
 */
#ifndef DOV_CALL_PQ_KEEPER_H
#define DOV_CALL_PQ_KEEPER_H

#include "call/pq/retained.h"

/* The owner's, for the peers that have a name. Either function may be NULL. */
struct secret_store {
	void *owner;
	/* Leaves @retained as it is, if it has none. */
	void (*load)(void *owner, const struct key *peer, struct retained *retained);
	void (*save)(void *owner, const struct key *peer, const struct retained *retained);
};

struct kept {
	struct key peer;
	struct retained retained;
};

/* Keep it in locked memory. All zeros, with the store set, is a start. */
struct keeper {
	struct secret_store store;

	struct {
		struct kept present; /* as of the latest handshake */
		int matched;
		struct kept renewed; /* by the latest exchange, which a stranger's hello leaves */
		bool saved;
	} in_call;
};

/* Gives the secrets for a handshake with @peer, and changes nothing. */
void keeper_recall(const struct keeper *keeper, const struct key *peer, struct retained *retained);
/* That handshake is done, and its keys hold the secret at @matched. */
void keeper_meet(struct keeper *keeper, const struct key *peer, const struct retained *retained,
		 int matched);
/* Its exchange has given a secret. */
void keeper_renew(struct keeper *keeper, const struct key *secret);
/* Call after each block, and when the present peer gets or loses its name. */
void keeper_save(struct keeper *keeper, bool named);
void keeper_end_call(struct keeper *keeper);

#endif
