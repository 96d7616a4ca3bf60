// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/trust/limits.h"
#include "call/trust/peer.h"

bool peer_meet(struct call_peer *peer, const struct call_config *config, const struct key *key,
	       int64_t now)
{
	const bool other = peer->ever_met && memcmp(&peer->key, key, KEY_BYTES) != 0;
	const bool changed = other && peer->in_call.met;
	const bool was_named = peer_is_named(peer);

	if (other)
		peer->other_recent_until = peer->keyed_at + DIGITS_IN_MIND_FOR;
	peer->key = *key;
	peer->ever_met = peer->in_call.met = true;
	peer_look_up(peer, config);
	if (changed) {
		peer->in_call.changes++;
		peer->in_call.unaccepted = true;
		peer->in_call.shuts_mic |= now - peer->heard_at <= PEER_CHANGE_WITHIN;
		peer->in_call.shuts_mic |= was_named && !peer_is_named(peer);
	}
	peer_note_keyed(peer, true, now);
	return changed;
}

void peer_note_keyed(struct call_peer *peer, bool secure, int64_t now)
{
	peer->keyed_at = now;
	if (secure)
		peer->heard_at = now;
}

void peer_look_up(struct call_peer *peer, const struct call_config *config)
{
	if (!peer->in_call.met || !config->find_peer ||
	    !config->find_peer(config->owner, &peer->key, peer->in_call.name))
		memset(peer->in_call.name, 0, sizeof(peer->in_call.name));
}

void peer_accept(struct call_peer *peer)
{
	peer->in_call.unaccepted = false;
	peer->in_call.shuts_mic = false;
}

void peer_end_call(struct call_peer *peer)
{
	memset(&peer->in_call, 0, sizeof(peer->in_call));
}

void peer_get_status(const struct call_peer *peer, int64_t now, struct call_status *status)
{
	status->peer_changed = peer->in_call.unaccepted;
	status->trust_needs_digits = peer->in_call.changes || now < peer->other_recent_until;
	status->accept_needs_digits = peer->in_call.unaccepted && peer->in_call.changes > 1;
}
