/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * All that belongs to one ephemeral key: its hello, the three Noise messages and the confirmation.
 * Each is built once, and only ever repeated. When to give an attempt up is for handshake.c.
 */
#ifndef DOV_CALL_HANDSHAKE_ATTEMPT_H
#define DOV_CALL_HANDSHAKE_ATTEMPT_H

#include "call/handshake/hello.h"
#include "call/handshake/offer.h"
#include "call/handshake/result.h"
#include "call/pq/derive.h"
#include "call/pq/keeper.h"

/* From STAGE_AWAIT_2 on, our ephemeral key has been revealed. */
enum attempt_stage {
	STAGE_OFF,
	STAGE_UNPAIRED,
	STAGE_AWAIT_1, /* the responder */
	STAGE_AWAIT_2, /* the initiator */
	STAGE_AWAIT_3, /* the responder */
	STAGE_AWAIT_CONFIRM, /* the initiator */
	STAGE_DONE,
};

/* What all the attempts of one end share. */
struct attempt_kit {
	struct key_pair identity;
	struct key shared_key;
	unsigned int flags; /* of the hello */
	enum offer_version version; /* the highest that we offer */
	const struct keeper *keeper; /* or NULL */
	struct noise *noise;
	struct hmac *hmac;
};

/* All zeros is STAGE_OFF. */
struct attempt {
	enum attempt_stage stage;
	struct key_pair ephemeral;
	struct hello ours, theirs;
	enum offer_version version; /* the kit's, until the peer's is known */
	bool hello_known; /* the peer has shown that it has ours */
	int halves_due; /* to send before anything else */
	int next_half;

	struct fragments in;
	unsigned int seen; /* the fragments of that message, even if it then was not sound */
	struct fragments out;
	enum fragment_kind out_kind;
	int out_count; /* 0 with no message to send */
	int out_next;

	struct pq_keys roots; /* working values, here to be in locked memory */
	struct handshake_result result;
};

enum attempt_step {
	STEP_NONE,
	STEP_NEARER, /* a fragment of the awaited message came for the first time */
	STEP_ANSWERED, /* the awaited message was whole and sound */
	STEP_WRONG_KEY, /* the shared keys differ */
	STEP_RUINED, /* the peer has committed to a key of low order */
};

/* @attempt is all zeros but for its ephemeral private key. */
void attempt_begin(struct attempt *attempt, const struct attempt_kit *kit);
/* For STAGE_UNPAIRED. */
enum attempt_step attempt_pair(struct attempt *attempt, const struct attempt_kit *kit,
			       const struct hello *theirs);

bool attempt_awaits(const struct attempt *attempt, enum fragment_kind kind);
/* Takes any fragment that is addressed to us. */
enum attempt_step attempt_take(struct attempt *attempt, const struct attempt_kit *kit,
			       const struct fragment *fragment);

/* Gives the next fragment of our message and returns true, unless none or a hello is due. */
bool attempt_next_fragment(struct attempt *attempt, uint8_t *frame);
void attempt_next_half(struct attempt *attempt, uint8_t *frame);

#endif
