// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "call/trust/limits.h"
#include "call/trust/peer.h"

#define SEVERAL 2

static bool is_time_left(int32_t ticks)
{
	return ticks >= 0 && ticks <= PEER_REMEMBERED_FOR;
}

bool peer_memory_is_valid(const struct peer_memory *memory)
{
	return is_time_left(memory->recent_for) && is_time_left(memory->other_recent_for) &&
	       memory->changes <= SEVERAL && is_bool(&memory->unaccepted) &&
	       is_bool(&memory->finished);
}

void peer_restore(struct call_peer *peer, const struct peer_memory *memory)
{
	peer->memory = *memory;
	peer->restored = !memory->finished;
}

/* To the people this may be the same call, and a jammer could wait out the memory in it. */
void peer_begin_call(struct call_peer *peer)
{
	peer->in_call.remembers = peer->memory.recent_for && !peer->memory.finished;
}

void peer_end_call(struct call_peer *peer)
{
	memset(&peer->in_call, 0, sizeof(peer->in_call));
}

void peer_pass_time(struct call_peer *peer, int64_t ticks)
{
	struct peer_memory *memory = &peer->memory;

	memory->other_recent_for -= (int32_t)MIN(ticks, memory->other_recent_for);
	if (!peer->in_call.remembers)
		memory->recent_for -= (int32_t)MIN(ticks, memory->recent_for);
	if (!memory->recent_for)
		memset(memory, 0, sizeof(*memory));
}

bool peer_meet(struct call_peer *peer, const uint8_t key[PEER_KEY_BYTES], bool named)
{
	struct peer_memory *memory = &peer->memory;
	const bool other = memory->recent_for && memcmp(memory->key, key, PEER_KEY_BYTES) != 0;
	const bool first = !peer->in_call.met;
	/* A named peer may open a call, but a restart does not stand for accepting it. */
	const bool welcome = first && named && (other || !peer->restored);
	const bool changed = other && !welcome;

	if (welcome)
		memory->unaccepted = false;
	if (first && !memory->unaccepted)
		memory->changes = 0;
	if (changed) {
		memory->changes = MIN(memory->changes + 1, SEVERAL);
		memory->unaccepted = true;
	}
	if (other) {
		memory->other_recent_for = memory->recent_for;
		peer->in_call.admitted = false;
	}
	memcpy(memory->key, key, PEER_KEY_BYTES);
	memory->recent_for = PEER_REMEMBERED_FOR;
	memory->finished = peer->restored = false;
	peer->in_call.met = peer->in_call.remembers = true;
	peer_set_named(peer, named);
	return changed;
}

void peer_set_named(struct call_peer *peer, bool named)
{
	peer->in_call.named = peer->in_call.met && named;
	/* Or else to forget the peer would leave the microphone open. */
	if (named)
		peer->in_call.admitted = false;
}

void peer_accept(struct call_peer *peer)
{
	peer->memory.unaccepted = false;
}

void peer_admit(struct call_peer *peer)
{
	peer->in_call.admitted = true;
}

bool peer_has_changed(const struct call_peer *peer)
{
	return peer->in_call.met && peer->memory.unaccepted;
}

bool peer_naming_needs_digits(const struct call_peer *peer)
{
	return peer->memory.changes || peer->memory.other_recent_for;
}

bool peer_accepting_needs_digits(const struct call_peer *peer)
{
	return peer_has_changed(peer) && peer->memory.changes == SEVERAL;
}
