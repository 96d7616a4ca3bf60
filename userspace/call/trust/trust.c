// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/trust/trust.h"

enum call_mic trust_mic(const struct trust *trust)
{
	const struct call_peer *peer = &trust->peer;

	if (trust->keyed && peer_has_changed(peer))
		return CALL_MIC_PEER_CHANGED;
	if (trust->keyed && trust->trusted_only && !peer->in_call.named && !peer->in_call.admitted)
		return CALL_MIC_UNTRUSTED;
	if (trust->keyed && trust->post_quantum_only && !trust->post_quantum)
		return CALL_MIC_NOT_POST_QUANTUM;
	return trust->muted ? CALL_MIC_MUTED : CALL_MIC_OPEN;
}

bool trust_is_checked(const struct trust *trust)
{
	return trust->keyed && (trust->peer.in_call.named || trust->shared_key);
}

bool trust_agree(struct trust *trust, bool by_digits)
{
	const enum call_mic mic = trust_mic(trust);

	if (mic == CALL_MIC_PEER_CHANGED) {
		if (!by_digits && peer_accepting_needs_digits(&trust->peer))
			return false;
		peer_accept(&trust->peer);
	} else if (mic == CALL_MIC_UNTRUSTED && by_digits) {
		peer_admit(&trust->peer);
	}
	return true;
}
