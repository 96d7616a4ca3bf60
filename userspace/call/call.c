// SPDX-License-Identifier: GPL-2.0-or-later
/* The states of a call, and what leads from one to another. */
#include <stdlib.h>
#include <string.h>

#include "call/call.h"
#include "call/engine.h"
#include "call/limits.h"
#include "call/session/limits.h"

_Static_assert(PEER_KEY_BYTES == KEY_BYTES, "the rules compare whole keys");

static bool look_up_peer(struct call *call)
{
	const struct call_config *config = &call->config;

	if (config->find_peer && config->find_peer(config->owner, &call->peer_key, call->peer_name))
		return true;
	memset(call->peer_name, 0, sizeof(call->peer_name));
	return false;
}

void call_follow_keys(struct call *call)
{
	call->trust.post_quantum = session_post_quantum(call->session) == CALL_PQ_YES;
	keeper_save(session_keeper(call->session), call->trust.peer.in_call.named);
}

static void count_attempts(struct call *call)
{
	if (attempt_limit_follow(&call->attempts, handshake_keys_spent(call->handshake), call->now))
		call->grinding = true;
	if (call_has_keys(call))
		attempt_limit_note_peer(
			&call->attempts, call->trust.peer.in_call.named,
			call->state == CALL_SECURE && call->running ? CALL_BLOCK_TICKS : 0);
}

void call_enter(struct call *call, enum call_state state)
{
	static const struct {
		enum tone_id tone;
		int64_t lasts;
	} states[] = {
		[CALL_IDLE] = { TONE_NONE },
		[CALL_CALLING] = { TONE_CALLING },
		[CALL_SECURE] = { TONE_NONE, LOST_AFTER },
		[CALL_LOST] = { TONE_LOST, CALL_AGAIN_AFTER },
		[CALL_CLEAR] = { TONE_CLEAR },
	};

	/* However long a hold has lasted, the wariness counts from the loss of the keys. */
	if (state == CALL_LOST || (state == CALL_CALLING && call->state == CALL_LOST))
		downgrade_note_loss(&call->downgrade, call->now);
	if (state == CALL_CLEAR)
		clear_begin(&call->clear);
	if (call->state == CALL_CLEAR || state == CALL_CLEAR)
		bare_forget(&call->bare);
	if (state == CALL_CALLING)
		passthrough_reset(&call->passthrough, call_has_keys(call));
	call->state = state;
	call->trust.keyed = call_has_keys(call);
	call->deadline = call->now + states[state].lasts;
	call->events |= CALL_EVENT_STATE;
	tone_start(&call->tone, states[state].tone);
	call->far_muted = false;

	if (!call_has_keys(call))
		session_stop(call->session);
	call_follow_keys(call);
	if (state == CALL_IDLE || state == CALL_CLEAR) {
		handshake_forget(call->handshake);
		transceiver_hush(call->transceiver);
	}
	if (state == CALL_IDLE) {
		count_attempts(call);
		peer_end_call(&call->trust.peer);
		keeper_end_call(session_keeper(call->session));
		call->grinding = false;
	}
}

void call_start_calling(struct call *call)
{
	handshake_begin(call->handshake);
	call_enter(call, CALL_CALLING);
}

static void become_secure(void *owner, const struct handshake_result *result)
{
	struct call *call = owner;
	bool named, changed;

	call->peer_key = result->keys.peer;
	named = look_up_peer(call);
	changed = peer_meet(&call->trust.peer, call->peer_key.bytes, named);
	/* The tries may have been made in calls that are over. */
	if (!named && attempt_limit_is_reached(&call->attempts, call->now))
		call->grinding = true;
	downgrade_note_dov(&call->downgrade, call->now);
	session_start(call->session, result);
	handshake_wipe_keys(call->handshake);
	call_enter(call, CALL_SECURE);
	call->deadline = call->now + FIRST_FRAME_WITHIN;
	call->proven = false;
	call->events |= CALL_EVENT_DIGITS | (changed ? CALL_EVENT_PEER_CHANGED : 0);
	if (peer_has_changed(&call->trust.peer))
		tone_start(&call->tone, TONE_CHANGED_PEER);
	else
		tone_start(&call->tone,
			   trust_is_checked(&call->trust) ? TONE_SECURED : TONE_UNCHECKED);
}

/* Anyone can send a hello, so it must not disturb a call whose frames verify. */
static bool take_hello(void *owner)
{
	struct call *call = owner;

	downgrade_note_dov(&call->downgrade, call->now);
	clear_note_hello(&call->clear, call->now);
	return call->state != CALL_SECURE && call->state != CALL_CLEAR;
}

static void lose_keys(void *owner)
{
	call_enter(owner, CALL_CALLING);
}

static void stay_secure(void *owner)
{
	struct call *call = owner;

	downgrade_note_dov(&call->downgrade, call->now);
	if (call->state == CALL_LOST)
		call_enter(call, CALL_SECURE);
	call->deadline = call->now + LOST_AFTER;
	call->proven |= call->now >= call->proof_from;
	far_end_note_frame(&call->far_end);
}

static struct call *assemble(const struct call_config *config)
{
	struct call *call = calloc(1, sizeof(*call));
	const struct transceiver_hooks hooks = {
		.owner = call,
		.hello = take_hello,
		.keyed = become_secure,
		.unkeyed = lose_keys,
		.verified = stay_secure,
	};

	if (!call)
		return NULL;
	call->config = *config;
	if (!config->voice_rate)
		call->config.voice_rate = NARROW_RATE;
	call->in_rate = call->out_rate = NARROW_RATE;
	call->session = session_create(&call->config);
	if (call->session)
		call->transceiver = transceiver_create(&call->config, call->session, &hooks);
	call->trust.trusted_only = config->trusted_only;
	call->trust.post_quantum_only = config->post_quantum_only;
	call->trust.shared_key = config->shared_key;
	call->downgrade.strict =
		config->shared_key || config->trusted_only || config->post_quantum_only;
	call->config.identity = NULL;
	call->config.shared_key = NULL;
	if (!call->transceiver || bare_init(&call->bare, call->config.voice_rate)) {
		call_destroy(call);
		return NULL;
	}
	call->handshake = transceiver_handshake(call->transceiver);
	call_get_status(call, &call->reported);
	return call;
}

struct call *call_create(const struct call_config *config)
{
	void *workspace = secret_alloc(SECRET_WORKSPACE_BYTES);
	struct call *call = assemble(config);

	secret_free(workspace);
	return call;
}

void call_destroy(struct call *call)
{
	if (!call)
		return;
	transceiver_destroy(call->transceiver);
	session_destroy(call->session);
	bare_release(&call->bare);
	free(call);
}

void call_set_line_rates(struct call *call, int in_rate, int out_rate)
{
	if (in_rate == call->in_rate && out_rate == call->out_rate)
		return;
	call->in_rate = in_rate;
	call->out_rate = out_rate;
	bare_forget(&call->bare);
	transceiver_set_rates(call->transceiver, in_rate, out_rate);
}

void call_set_echo_delay(struct call *call, int ms)
{
	session_set_echo_delay(call->session, ms);
}

void call_set_running(struct call *call, bool running)
{
	if (running == call->running)
		return;
	call->running = running;
	call->stopped_at = call->now;
	if (running && call->state == CALL_IDLE) {
		peer_begin_call(&call->trust.peer);
		downgrade_begin_call(&call->downgrade);
		clear_begin_call(&call->clear, call->now);
		transceiver_reset(call->transceiver);
		memset(&call->tone, 0, sizeof(call->tone));
		memset(&call->far_end, 0, sizeof(call->far_end));
		call->proof_from = 0;
		session_reset_counts(call->session);
		call_start_calling(call);
	} else if (!running && call->state == CALL_CLEAR) {
		/* At once: the next start may be another call. */
		call_start_calling(call);
	}
}

/* The person did not ask for it, and so must hear it. */
void call_end_clear(struct call *call)
{
	call_start_calling(call);
	tone_insert(&call->tone, TONE_CLEAR_ENDED);
}

void call_set_sees_hang_up(struct call *call, bool sees)
{
	call->clear.sees_hang_up = sees;
}

/* The program may only have reopened its stream, and then the far end's frames go on. */
void call_hang_up(struct call *call)
{
	if (call->state == CALL_CLEAR)
		call_end_clear(call);
	call->proven = false;
	call->proof_from = call->now + LOST_AFTER;
	if (call->state == CALL_LOST)
		call->deadline = call->now + CALL_AGAIN_AFTER;
}

/* New keys would not end a silence, so the old ones are kept for as long as it lasts. */
static void stay_lost(struct call *call)
{
	const bool muted = call->proven && far_end_seems_muted(&call->far_end);

	if (muted != call->far_muted) {
		tone_start(&call->tone, muted ? TONE_NONE : TONE_LOST);
		if (muted)
			tone_insert(&call->tone, TONE_FAR_MUTED);
	}
	call->far_muted = muted;
	if (call->now >= call->deadline &&
	    (!call->proven || far_end_is_out_of_step(&call->far_end)))
		call_start_calling(call);
}

void call_keep_time(struct call *call)
{
	call->now += CALL_BLOCK_TICKS;
	call->processed += CALL_BLOCK_TICKS;
	peer_pass_time(&call->trust.peer, CALL_BLOCK_TICKS);
	count_attempts(call);
	if (!call->running && call->state != CALL_IDLE) {
		/* A program that hangs up or reopens the card has not lost the line. */
		call->deadline += CALL_BLOCK_TICKS;
		if (call->now - call->stopped_at >= IDLE_AFTER)
			call_enter(call, CALL_IDLE);
	}
	if (call->state == CALL_CALLING)
		handshake_tick(call->handshake, CALL_BLOCK_TICKS);
	else if (call->state == CALL_SECURE && call->now >= call->deadline)
		call_enter(call, CALL_LOST);
	if (call->state == CALL_LOST)
		stay_lost(call);
}

void call_rest(struct call *call, int64_t ticks)
{
	if (call->state != CALL_IDLE)
		return;
	call->now += ticks;
	peer_pass_time(&call->trust.peer, ticks);
}

void call_note_pause(struct call *call, int64_t ticks)
{
	if (call_has_keys(call) && ticks > MAX_HOLD_BACK)
		call_start_calling(call);
}

void call_peers_changed(struct call *call)
{
	peer_set_named(&call->trust.peer, look_up_peer(call));
	call_follow_keys(call);
}

struct peer_memory call_peer_memory(const struct call *call)
{
	return call->trust.peer.memory;
}

void call_restore_peer(struct call *call, const struct peer_memory *memory)
{
	peer_restore(&call->trust.peer, memory);
}
