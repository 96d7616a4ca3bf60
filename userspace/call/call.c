// SPDX-License-Identifier: GPL-2.0-or-later
/* The states of a call, and what the line and the speaker get in each. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "call/bare.h"
#include "call/call.h"
#include "call/limits.h"
#include "call/passthrough.h"
#include "call/transceiver.h"
#include "voice/tone.h"

/* The peer of the latest handshake. It is remembered until the call goes idle. */
struct peer {
	bool met;
	struct key key;
	bool trusted;
	char name[PEER_NAME_SIZE];
	int64_t lost_at; /* when the call last ceased to be secure */
	bool unaccepted; /* it took another's place, and call_secure() has not been called since */
};

struct call {
	struct call_config config;
	struct transceiver *transceiver;
	struct handshake *handshake; /* the transceiver's */
	struct talk *talk;
	struct passthrough passthrough;
	struct bare bare;
	struct tone tone;
	int in_rate, out_rate; /* of the line */

	enum call_state state;
	int64_t now;
	int64_t deadline; /* at which a state that has one ends */
	bool running;
	int64_t stopped_at;
	bool muted;
	struct peer peer;

	unsigned int events;
	struct call_status reported; /* as of the last call_take_events() */
};

static bool has_keys(const struct call *call)
{
	return call->state == CALL_SECURE || call->state == CALL_LOST;
}

static enum call_mic mic_state(const struct call *call)
{
	if (has_keys(call) && call->peer.unaccepted)
		return CALL_MIC_PEER_CHANGED;
	if (has_keys(call) && call->config.trusted_only && !call->peer.trusted)
		return CALL_MIC_UNTRUSTED;
	return call->muted ? CALL_MIC_MUTED : CALL_MIC_OPEN;
}

static void enter(struct call *call, enum call_state state)
{
	static const struct {
		enum tone_id tone;
		int64_t lasts;
	} states[] = {
		[CALL_IDLE] = { TONE_NONE },
		[CALL_CALLING] = { TONE_CALLING },
		[CALL_SECURE] = { TONE_NONE, LOST_AFTER },
		[CALL_LOST] = { TONE_LOST, CALL_AGAIN_AFTER },
		[CALL_CLEAR] = { TONE_CLEAR, CLEAR_FOR },
	};

	if (call->state == CALL_SECURE)
		call->peer.lost_at = call->now;
	if (call->state == CALL_CLEAR || state == CALL_CLEAR)
		bare_forget(&call->bare);
	if (state == CALL_CALLING)
		passthrough_reset(&call->passthrough, has_keys(call));
	call->state = state;
	call->deadline = call->now + states[state].lasts;
	call->events |= CALL_EVENT_STATE;
	tone_start(&call->tone, states[state].tone);

	if (!has_keys(call))
		talk_stop(call->talk);
	if (state == CALL_IDLE || state == CALL_CLEAR) {
		handshake_forget(call->handshake);
		transceiver_hush(call->transceiver);
	}
}

static void start_calling(struct call *call)
{
	handshake_begin(call->handshake);
	enter(call, CALL_CALLING);
}

static void become_secure(void *owner, const struct handshake_result *result)
{
	struct call *call = owner;
	struct peer *peer = &call->peer;
	bool changed = peer->met && memcmp(&peer->key, &result->keys.peer, KEY_BYTES) != 0;

	if (changed && call->now - peer->lost_at <= PEER_CHANGE_WITHIN)
		peer->unaccepted = true;
	peer->met = true;
	peer->key = result->keys.peer;
	call_peers_changed(call);

	talk_start(call->talk, result);
	handshake_wipe_keys(call->handshake);
	enter(call, CALL_SECURE);
	call->deadline = call->now + FIRST_FRAME_WITHIN;
	call->events |= CALL_EVENT_DIGITS | (changed ? CALL_EVENT_PEER_CHANGED : 0);
	tone_start(&call->tone, changed || peer->unaccepted ? TONE_CHANGED_PEER : TONE_SECURED);
}

/* Anyone can send a hello, so it must not disturb a call whose frames verify. */
static bool take_hello(void *owner)
{
	const struct call *call = owner;

	return call->state != CALL_SECURE;
}

static void lose_keys(void *owner)
{
	enter(owner, CALL_CALLING);
}

static void stay_secure(void *owner)
{
	struct call *call = owner;

	if (call->state == CALL_LOST)
		enter(call, CALL_SECURE);
	call->deadline = call->now + LOST_AFTER;
}

struct call *call_create(const struct call_config *config)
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
	call->talk = talk_create(&call->config);
	call->transceiver = transceiver_create(&call->config, call->talk, &hooks);
	call->config.identity = NULL;
	call->config.shared_key = NULL;
	if (!call->talk || !call->transceiver || bare_init(&call->bare, call->config.voice_rate)) {
		call_destroy(call);
		return NULL;
	}
	call->handshake = transceiver_handshake(call->transceiver);
	call_get_status(call, &call->reported);
	return call;
}

void call_destroy(struct call *call)
{
	if (!call)
		return;
	transceiver_destroy(call->transceiver);
	talk_destroy(call->talk);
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
	talk_set_echo_delay(call->talk, ms);
}

void call_set_running(struct call *call, bool running)
{
	if (running == call->running)
		return;
	call->running = running;
	call->stopped_at = call->now;
	if (running && call->state == CALL_IDLE) {
		memset(&call->peer, 0, sizeof(call->peer));
		transceiver_reset(call->transceiver);
		memset(&call->tone, 0, sizeof(call->tone));
		talk_reset_counts(call->talk);
		start_calling(call);
	} else if (!running && call->state == CALL_CLEAR) {
		/* At once: the next start may be another call. */
		start_calling(call);
	}
}

static void keep_time(struct call *call)
{
	if (!call->running && call->state != CALL_IDLE) {
		/* A program that hangs up or reopens the card has not lost the line. */
		call->deadline += CALL_BLOCK_TICKS;
		if (call->now - call->stopped_at >= IDLE_AFTER)
			enter(call, CALL_IDLE);
	}
	if (call->state == CALL_CALLING)
		handshake_tick(call->handshake, CALL_BLOCK_TICKS);
	else if (call->state == CALL_SECURE && call->now >= call->deadline)
		enter(call, CALL_LOST);
	else if (call->state != CALL_IDLE && call->now >= call->deadline)
		start_calling(call);
}

static void receive(struct call *call, const int16_t *line, int16_t *speaker)
{
	transceiver_receive(call->transceiver, line, call->running);
	if (has_keys(call)) {
		talk_play(call->talk, speaker);
		return;
	}
	bare_from_line(&call->bare, line, call->in_rate, speaker);
	passthrough_process(&call->passthrough, speaker, CALL_BLOCK(call->config.voice_rate),
			    transceiver_hears_signal(call->transceiver));
}

/* Outside CALL_CLEAR, this is the microphone's only way to the line. */
static void transmit(struct call *call, const int16_t *mic, const int16_t *speaker, int16_t *line)
{
	if (has_keys(call))
		talk_capture(call->talk, mic_state(call) == CALL_MIC_OPEN ? mic : NULL, speaker);
	transceiver_send(call->transceiver, line);
}

void call_process(struct call *call, const int16_t *mic, const int16_t *line_in, int16_t *speaker,
		  int16_t *line_out)
{
	static const int16_t silence[CALL_BLOCK(CALL_VOICE_RATE)];
	const int voice_rate = call->config.voice_rate;

	memset(speaker, 0, CALL_BLOCK(voice_rate) * sizeof(*speaker));
	memset(line_out, 0, CALL_BLOCK(call->out_rate) * sizeof(*line_out));
	if (call->state == CALL_CLEAR) {
		bare_from_line(&call->bare, line_in, call->in_rate, speaker);
		tone_mix(&call->tone, speaker, CALL_BLOCK(voice_rate), voice_rate);
		bare_to_line(&call->bare, call->muted ? silence : mic, call->out_rate, line_out);
	} else if (call->state != CALL_IDLE) {
		/* In this order, an answer leaves in the block that brought the question. */
		receive(call, line_in, speaker);
		if (call->running)
			tone_mix(&call->tone, speaker, CALL_BLOCK(voice_rate), voice_rate);
		transmit(call, mic, speaker, line_out);
	}
	call->now += CALL_BLOCK_TICKS;
	keep_time(call);
}

unsigned int call_take_events(struct call *call)
{
	struct call_status before = call->reported, *now = &call->reported;
	unsigned int events = call->events;

	call->events = 0;
	call_get_status(call, now);
	if (now->tx_mode != before.tx_mode || now->rx_mode != before.rx_mode)
		events |= CALL_EVENT_MODE;
	if (now->fault && now->fault != before.fault)
		events |= CALL_EVENT_FAULT;
	if (now->mic != before.mic)
		events |= CALL_EVENT_MIC;
	return events;
}

void call_get_status(const struct call *call, struct call_status *status)
{
	const struct handshake_result *result = handshake_result(call->handshake);

	*status = (struct call_status){
		.samples = call->now,
		.state = call->state,
		.fault = handshake_fault(call->handshake),
		.mic = mic_state(call),
		.muted = call->muted,
	};
	talk_get_status(call->talk, status);
	if (call->state != CALL_IDLE && call->state != CALL_CLEAR)
		status->line = transceiver_report(call->transceiver);
	if (result) {
		memcpy(status->sas, result->digits, sizeof(status->sas));
		memcpy(status->peer, call->peer.name, sizeof(status->peer));
		status->peer_key = call->peer.key;
	}
}

void call_mute(struct call *call, bool mute)
{
	call->muted = mute;
}

int call_clear(struct call *call)
{
	if (!call->running)
		return -ENOTCONN;
	enter(call, CALL_CLEAR);
	return 0;
}

void call_secure(struct call *call)
{
	if (call->state == CALL_CLEAR)
		start_calling(call);
	else if (has_keys(call))
		call->peer.unaccepted = false;
}

void call_peers_changed(struct call *call)
{
	struct peer *peer = &call->peer;

	peer->trusted = peer->met && call->config.find_peer &&
			call->config.find_peer(call->config.owner, &peer->key, peer->name);
	if (!peer->trusted)
		memset(peer->name, 0, sizeof(peer->name));
}
