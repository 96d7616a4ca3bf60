/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The two verdicts on a call: whether its peer may hear us, and whether it is checked. */
#ifndef DOV_CALL_TRUST_TRUST_H
#define DOV_CALL_TRUST_TRUST_H

#include "call/trust/peer.h"

/* Unless it is open, silence takes the microphone's place. The first reason that holds is given. */
enum call_mic {
	CALL_MIC_OPEN,
	CALL_MIC_PEER_CHANGED, /* until the person accepts the peer */
	CALL_MIC_UNTRUSTED, /* trusted_only is set, and the peer is neither named nor admitted */
	CALL_MIC_NOT_POST_QUANTUM, /* post_quantum_only is set */
	CALL_MIC_MUTED,
};

/* All that the verdicts depend on. The owner keeps it true. */
struct trust {
	bool trusted_only, post_quantum_only, shared_key; /* the settings */
	bool muted;
	bool keyed; /* the call has the keys of a handshake with the peer */
	bool post_quantum; /* those keys are */
	struct call_peer peer;
};

/* Without keys, only the clear carries the microphone, and only a mute shuts it. */
enum call_mic trust_mic(const struct trust *trust);
/* Whether it is known, with no digits read, that nobody is in the middle. */
bool trust_is_checked(const struct trust *trust);

/*
 * The person agrees to the present peer. That accepts a change, or else with @by_digits admits a
 * peer that trusted_only shuts out. Returns false, and changes nothing, if it takes the digits.
 */
bool trust_agree(struct trust *trust, bool by_digits);

#endif
