// SPDX-License-Identifier: GPL-2.0-or-later
/* The states of a call, and what the line and the speaker get in each. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "call/call.h"
#include "call/handshake.h"
#include "call/limits.h"
#include "call/monitor.h"
#include "call/passthrough.h"
#include "call/talk.h"
#include "link/tx.h"
#include "voice/tone.h"

#define BLOCK_BYTES (CALL_BLOCK_SAMPLES * sizeof(int16_t))
#define HANDSHAKE_MODE MODE_700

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
	struct link_rx *rx;
	struct link_tx *tx;
	struct handshake *handshake;
	struct talk *talk;
	struct passthrough passthrough;
	struct monitor monitor;
	struct tone tone;

	enum call_state state;
	int64_t now;
	int64_t deadline; /* at which a state that has one ends */
	bool running;
	int64_t stopped_at;
	bool muted;
	struct peer peer;

	/* The frame that is going out. */
	int16_t frame[MODE_MAX_FRAME_TICKS];
	int frame_length, frame_sent;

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
		call->frame_sent = call->frame_length;
	}
}

static void start_calling(struct call *call)
{
	handshake_begin(call->handshake);
	enter(call, CALL_CALLING);
}

static void become_secure(struct call *call, const struct handshake_result *result)
{
	struct peer *peer = &call->peer;
	bool changed = peer->met && memcmp(&peer->key, &result->keys.peer, KEY_BYTES) != 0;

	if (changed && call->now - peer->lost_at <= PEER_CHANGE_WITHIN)
		peer->unaccepted = true;
	peer->met = true;
	peer->key = result->keys.peer;
	call_peers_changed(call);

	talk_start(call->talk, &result->keys);
	handshake_wipe_keys(call->handshake);
	enter(call, CALL_SECURE);
	call->deadline = call->now + FIRST_FRAME_WITHIN;
	call->events |= CALL_EVENT_DIGITS | (changed ? CALL_EVENT_PEER_CHANGED : 0);
	tone_start(&call->tone, changed || peer->unaccepted ? TONE_CHANGED_PEER : TONE_SECURED);
}

static enum link_verdict take_handshake(struct call *call, const struct link_frame *frame,
					enum handshake_frame what)
{
	const struct handshake_result *result;

	/* Anyone can send a hello, so it must not disturb a call whose frames verify. */
	if (what == HANDSHAKE_HELLO && call->state == CALL_SECURE)
		return LINK_DROP;

	handshake_take(call->handshake, frame->bytes);
	result = handshake_result(call->handshake);
	if (result && !has_keys(call))
		become_secure(call, result);
	else if (!result && has_keys(call))
		enter(call, CALL_CALLING);
	/* The peer's first frame of speech follows straight on its last of the handshake. */
	if (result && what == HANDSHAKE_MESSAGE)
		talk_expect(call->talk, frame->start + mode_get(frame->mode)->frame_ticks);
	return LINK_ACCEPT;
}

static enum link_verdict take_speech(struct call *call, const struct link_frame *frame)
{
	enum link_verdict verdict = talk_offer(call->talk, frame);

	if (verdict != LINK_ACCEPT)
		return verdict;
	handshake_settle(call->handshake);
	if (call->state == CALL_LOST)
		enter(call, CALL_SECURE);
	call->deadline = call->now + LOST_AFTER;
	return LINK_ACCEPT;
}

static enum link_verdict take_offer(void *owner, const struct link_frame *frame)
{
	struct call *call = owner;
	enum handshake_frame what = HANDSHAKE_FOREIGN;

	if (frame->mode == HANDSHAKE_MODE)
		what = handshake_classify(call->handshake, frame->bytes);
	if (what == HANDSHAKE_ECHO || talk_is_echo(call->talk, frame->bytes)) {
		monitor_note_echo(&call->monitor);
		return LINK_DROP;
	}
	if (what != HANDSHAKE_FOREIGN)
		return take_handshake(call, frame, what);
	if (has_keys(call))
		return take_speech(call, frame);
	return frame->mode == HANDSHAKE_MODE ? LINK_WRONG : LINK_DROP;
}

struct call *call_create(const struct call_config *config)
{
	bool paper = config->mode != CALL_MODE_AUTO && mode_get(config->mode)->paper;
	const struct handshake_config handshake = {
		.identity = config->identity,
		.shared_key = config->shared_key,
		.paper = paper,
		.random = config->random ? config->random : random_system,
		.owner = config->owner,
	};
	struct call *call = calloc(1, sizeof(*call));

	if (!call)
		return NULL;
	call->config = *config;
	call->config.identity = NULL;
	call->config.shared_key = NULL;
	call->rx = link_rx_create(take_offer, call);
	call->tx = link_tx_create();
	call->handshake = handshake_create(&handshake);
	call->talk = talk_create(&call->config, paper);
	if (!call->rx || !call->tx || !call->handshake || !call->talk) {
		call_destroy(call);
		return NULL;
	}
	link_rx_listen(call->rx, paper ? MODE_BIT(HANDSHAKE_MODE) | MODE_BIT(MODE_PAPER_LOW) |
						 MODE_BIT(MODE_PAPER_HIGH) :
					 MODES_NUMBERED);
	call_get_status(call, &call->reported);
	return call;
}

void call_destroy(struct call *call)
{
	if (!call)
		return;
	link_rx_destroy(call->rx);
	link_tx_destroy(call->tx);
	handshake_destroy(call->handshake);
	talk_destroy(call->talk);
	free(call);
}

void call_set_running(struct call *call, bool running)
{
	if (running == call->running)
		return;
	call->running = running;
	call->stopped_at = call->now;
	if (running && call->state == CALL_IDLE) {
		memset(&call->peer, 0, sizeof(call->peer));
		memset(&call->monitor, 0, sizeof(call->monitor));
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
		call->deadline += CALL_BLOCK_SAMPLES;
		if (call->now - call->stopped_at >= IDLE_AFTER)
			enter(call, CALL_IDLE);
	}
	if (call->state == CALL_CALLING)
		handshake_tick(call->handshake, CALL_BLOCK_SAMPLES);
	else if (call->state == CALL_SECURE && call->now >= call->deadline)
		enter(call, CALL_LOST);
	else if (call->state != CALL_IDLE && call->now >= call->deadline)
		start_calling(call);
}

static void receive(struct call *call, const int16_t *line, int16_t *speaker)
{
	struct link_quality quality;
	struct call_status counts;

	talk_tick(call->talk);
	link_rx_push(call->rx, line, CALL_BLOCK_SAMPLES);
	quality = link_rx_quality(call->rx);
	if (has_keys(call))
		talk_play(call->talk, quality.best_mode, speaker);
	else
		passthrough_process(&call->passthrough, line,
				    quality.carrier || handshake_paired(call->handshake), speaker);

	monitor_listen(&call->monitor, line, call->running && handshake_paired(call->handshake));
	talk_get_status(call->talk, &counts);
	monitor_count(&call->monitor, counts.frames_ok, counts.frames_lost);
}

static void start_frame(struct call *call)
{
	uint8_t bytes[MODE_MAX_FRAME_BYTES];
	enum mode_id mode = HANDSHAKE_MODE;
	bool sounds = handshake_next_frame(call->handshake, bytes);

	call->frame_sent = 0;
	call->frame_length = CALL_BLOCK_SAMPLES;
	if (!sounds && has_keys(call))
		sounds = talk_next_frame(call->talk, &mode, bytes);
	if (sounds || has_keys(call))
		call->frame_length = mode_get(mode)->frame_ticks;
	if (!sounds) {
		memset(call->frame, 0, call->frame_length * sizeof(*call->frame));
		return;
	}
	link_tx_set_envelope(call->tx, !mode_get(mode)->paper || call->config.silence_every < 2);
	link_tx_frame(call->tx, mode, bytes, call->frame);
}

/* Outside CALL_CLEAR, this is the microphone's only way to the line. */
static void transmit(struct call *call, const int16_t *mic, const int16_t *speaker, int16_t *line)
{
	if (has_keys(call))
		talk_capture(call->talk, mic_state(call) == CALL_MIC_OPEN ? mic : NULL, speaker);
	if (call->frame_sent == call->frame_length)
		start_frame(call);
	memcpy(line, call->frame + call->frame_sent, BLOCK_BYTES);
	call->frame_sent += CALL_BLOCK_SAMPLES;
}

void call_process(struct call *call, const int16_t *mic, const int16_t *line_in, int16_t *speaker,
		  int16_t *line_out)
{
	memset(speaker, 0, BLOCK_BYTES);
	memset(line_out, 0, BLOCK_BYTES);
	if (call->state == CALL_CLEAR) {
		memcpy(speaker, line_in, BLOCK_BYTES);
		tone_mix(&call->tone, speaker, CALL_BLOCK_SAMPLES);
		if (!call->muted)
			memcpy(line_out, mic, BLOCK_BYTES);
	} else if (call->state != CALL_IDLE) {
		/* In this order, an answer leaves in the block that brought the question. */
		receive(call, line_in, speaker);
		if (call->running)
			tone_mix(&call->tone, speaker, CALL_BLOCK_SAMPLES);
		transmit(call, mic, speaker, line_out);
	}
	call->now += CALL_BLOCK_SAMPLES;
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
	struct link_quality quality = link_rx_quality(call->rx);

	*status = (struct call_status){
		.samples = call->now,
		.state = call->state,
		.fault = handshake_fault(call->handshake),
		.mic = mic_state(call),
		.muted = call->muted,
	};
	talk_get_status(call->talk, status);
	if (call->state != CALL_IDLE && call->state != CALL_CLEAR)
		status->line = monitor_report(&call->monitor, &quality);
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
