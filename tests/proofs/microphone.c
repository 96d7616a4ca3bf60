// SPDX-License-Identifier: GPL-2.0-or-later
/* call/trust/trust.c and peer.c, under any settings and any order of the events of call/call.c. */
#include "call/trust/limits.h"
#include "call/trust/trust.h"
#include "proofs/proof.h"

#define EVENTS 8
#define KEYS 3
#define NOBODY (-1)

static struct trust trust;

/* What has really happened. */
static bool named[KEYS], in_call, met, admitted;
static int peer = NOBODY; /* of the latest handshake, unless that is long ago */
static int64_t away; /* outside calls, since then */
static bool unaccepted; /* it took another's place */
static int changes; /* in this call */

static void begin_call(void)
{
	assume(!in_call);
	peer_begin_call(&trust.peer);
	in_call = true;
	if (away >= PEER_REMEMBERED_FOR)
		peer = NOBODY;
}

static void leave_call(void)
{
	in_call = met = admitted = trust.keyed = false;
	changes = 0;
}

static void end_call(void)
{
	peer_end_call(&trust.peer);
	leave_call();
}

static void crash(void)
{
	const struct peer_memory memory = trust.peer.memory;

	rule(peer_memory_is_valid(&memory), "what is saved can be restored");
	trust.peer = (struct call_peer){ 0 };
	peer_restore(&trust.peer, &memory);
	leave_call();
}

static void pass_time(void)
{
	const int ticks = any_below(2 * PEER_REMEMBERED_FOR);

	peer_pass_time(&trust.peer, ticks);
	away += in_call ? 0 : ticks;
}

static void shake_hands(void)
{
	const int next = any_below(KEYS);
	const uint8_t key[PEER_KEY_BYTES] = { next };

	assume(in_call);
	peer_meet(&trust.peer, key, named[next]);
	if (peer == NOBODY || (!met && named[next]))
		unaccepted = false;
	else if (next != peer)
		unaccepted = true;
	changes += met && next != peer;
	admitted &= next == peer;
	peer = next;
	away = 0;
	met = trust.keyed = true;
}

static void name_or_forget(void)
{
	named[any_below(KEYS)] = either();
	peer_set_named(&trust.peer, peer != NOBODY && named[peer]);
}

static void agree(void)
{
	const bool by_digits = either();

	if (!trust_agree(&trust, by_digits) || !trust.keyed)
		return;
	rule(by_digits || !unaccepted || changes < 2,
	     "after two changes, only digits accept a peer");
	unaccepted = false;
	admitted |= by_digits;
}

static void happen(void)
{
	const int event = any_below(8);

	if (event == 0)
		begin_call();
	else if (event == 1)
		end_call();
	else if (event == 2)
		crash();
	else if (event == 3)
		pass_time();
	else if (event == 4)
		shake_hands();
	else if (event == 5)
		name_or_forget();
	else if (event == 6)
		agree();
	else
		trust.keyed = false;
}

static void check(void)
{
	const bool open = trust_mic(&trust) == CALL_MIC_OPEN, heard = open && trust.keyed;

	rule(!heard || !unaccepted, "a changed peer hears nothing until it is accepted");
	rule(!heard || !trust.trusted_only || named[peer] || admitted,
	     "with trusted-only, a stranger hears nothing unless it is admitted");
	rule(!heard || !trust.post_quantum_only || trust.post_quantum,
	     "with post-quantum-only, no other call hears anything");
	rule(!open || !trust.muted, "a mute shuts the microphone");
	rule(trust_is_checked(&trust) == (trust.keyed && (named[peer] || trust.shared_key)),
	     "checked is true exactly for a name or a shared key");
}

int main(void)
{
	trust.trusted_only = either();
	trust.post_quantum_only = either();
	trust.shared_key = either();
	for (int key = 0; key < KEYS; key++)
		named[key] = either();
	for (int event = 0; event < EVENTS; event++) {
		happen();
		trust.muted = either();
		trust.post_quantum = either();
		check();
	}
	return 0;
}
