/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a person is told of a call's standing against a quantum computer. */
#ifndef DOV_CALL_PQ_OUTCOME_H
#define DOV_CALL_PQ_OUTCOME_H

enum call_pq {
	CALL_PQ_NO_KEYS,
	CALL_PQ_NOT_YET,
	CALL_PQ_YES, /* both directions' keys descend from ML-KEM or a shared key */
	CALL_PQ_NOT_HERE, /* this end lacks ML-KEM, whatever the other has */
	CALL_PQ_NOT_THERE,
	CALL_PQ_NOT_IN_PAPER, /* a paper call makes no offer */
};

/* What became of the secret that we had retained from an earlier call with this peer. */
enum call_secret {
	CALL_SECRET_NONE, /* we had none, or cannot use it */
	CALL_SECRET_MATCHED,
	CALL_SECRET_MISMATCHED, /* the peer does not have it */
	CALL_SECRET_UNOFFERED, /* the peer had ML-KEM then, and offers none now */
};

#endif
