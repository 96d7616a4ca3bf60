/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The inside of a call, which call.c, blocks.c and orders.c share. Others use call.h. */
#ifndef DOV_CALL_ENGINE_H
#define DOV_CALL_ENGINE_H

#include "call/bare.h"
#include "call/far_end.h"
#include "call/passthrough.h"
#include "call/transceiver.h"
#include "call/trust/attempt_limit.h"
#include "call/trust/clear.h"
#include "call/trust/downgrade.h"
#include "voice/tone.h"

struct call {
	struct call_config config;
	struct transceiver *transceiver;
	struct handshake *handshake; /* the transceiver's */
	struct session *session;
	struct passthrough passthrough;
	struct bare bare;
	struct tone tone;
	int in_rate, out_rate; /* of the line */

	enum call_state state;
	int64_t now; /* with the time that passed between calls */
	uint64_t processed;
	int64_t deadline; /* at which a state that has one ends */
	struct far_end far_end;
	bool far_muted; /* as in the status */
	/* The keys may outlast a silence once a frame verifies at this time or later. */
	int64_t proof_from;
	bool proven;
	bool running;
	int64_t stopped_at;
	struct trust trust;
	struct key peer_key;
	char peer_name[PEER_NAME_SIZE];
	struct clear clear;
	struct downgrade downgrade;
	struct attempt_limit attempts;
	bool grinding;

	unsigned int events;
	struct call_status reported; /* as of the last call_take_events() */
};

static inline bool call_has_keys(const struct call *call)
{
	return call->state == CALL_SECURE || call->state == CALL_LOST;
}

void call_enter(struct call *call, enum call_state state);
/* Enters CALL_CALLING with a new handshake. */
void call_start_calling(struct call *call);
/* The same from CALL_CLEAR, with a tone that says so. */
void call_end_clear(struct call *call);

/* Call after the session may have changed its keys. */
void call_follow_keys(struct call *call);
/* Call at the end of each block. */
void call_keep_time(struct call *call);

#endif
