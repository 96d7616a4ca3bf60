// SPDX-License-Identifier: GPL-2.0-or-later
/* The states of a call, and what the line and the speaker get in each. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "call/bare.h"
#include "call/call.h"
#include "call/trust/downgrade.h"
#include "call/limits.h"
#include "call/passthrough.h"
#include "call/trust/peer.h"
#include "call/trust/attempt_limit.h"
#include "call/transceiver.h"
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
	bool running;
	int64_t stopped_at;
	bool muted;
	struct call_peer peer;
	struct downgrade downgrade;
	struct reveals reveals;
	bool grinding;

	unsigned int events;
	struct call_status reported; /* as of the last call_take_events() */
};

static bool has_keys(const struct call *call)
{
	return call->state == CALL_SECURE || call->state == CALL_LOST;
}

static enum call_mic mic_state(const struct call *call)
{
	if (has_keys(call) && call->peer.in_call.shuts_mic)
		return CALL_MIC_PEER_CHANGED;
	if (has_keys(call) && call->config.trusted_only && !peer_is_named(&call->peer))
		return CALL_MIC_UNTRUSTED;
	return call->muted ? CALL_MIC_MUTED : CALL_MIC_OPEN;
}

static void count_reveals(struct call *call)
{
	if (reveals_follow(&call->reveals, handshake_keys_spent(call->handshake), call->now))
		call->grinding = true;
	if (has_keys(call))
		reveals_note_peer(&call->reveals, peer_is_named(&call->peer),
				  call->state == CALL_SECURE && call->running ? CALL_BLOCK_TICKS :
										0);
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

	if (state == CALL_LOST)
		downgrade_note_loss(&call->downgrade, call->now);
	if (state == CALL_CLEAR)
		downgrade_begin_clear(&call->downgrade);
	if (call->state == CALL_CLEAR || state == CALL_CLEAR)
		bare_forget(&call->bare);
	if (state == CALL_CALLING)
		passthrough_reset(&call->passthrough, has_keys(call));
	call->state = state;
	call->deadline = call->now + states[state].lasts;
	call->events |= CALL_EVENT_STATE;
	tone_start(&call->tone, states[state].tone);

	if (!has_keys(call))
		session_stop(call->session);
	if (state == CALL_IDLE || state == CALL_CLEAR) {
		handshake_forget(call->handshake);
		transceiver_hush(call->transceiver);
	}
	if (state == CALL_IDLE) {
		count_reveals(call);
		peer_end_call(&call->peer);
		call->grinding = false;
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
	bool changed = peer_meet(&call->peer, &call->config, &result->keys.peer, call->now);

	/* The tries may have been made in calls that are over. */
	if (!peer_is_named(&call->peer) && reveals_are_too_many(&call->reveals, call->now))
		call->grinding = true;
	downgrade_note_dov(&call->downgrade, call->now);
	session_start(call->session, result);
	handshake_wipe_keys(call->handshake);
	enter(call, CALL_SECURE);
	call->deadline = call->now + FIRST_FRAME_WITHIN;
	call->events |= CALL_EVENT_DIGITS | (changed ? CALL_EVENT_PEER_CHANGED : 0);
	tone_start(&call->tone,
		   changed || call->peer.in_call.shuts_mic ? TONE_CHANGED_PEER : TONE_SECURED);
}

/* Anyone can send a hello, so it must not disturb a call whose frames verify. */
static bool take_hello(void *owner)
{
	struct call *call = owner;

	downgrade_note_dov(&call->downgrade, call->now);
	if (call->state == CALL_CLEAR)
		downgrade_note_hello(&call->downgrade);
	return call->state != CALL_SECURE && call->state != CALL_CLEAR;
}

static void lose_keys(void *owner)
{
	enter(owner, CALL_CALLING);
}

static void stay_secure(void *owner)
{
	struct call *call = owner;

	downgrade_note_dov(&call->downgrade, call->now);
	if (call->state == CALL_LOST)
		enter(call, CALL_SECURE);
	call->deadline = call->now + LOST_AFTER;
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
	call->transceiver = transceiver_create(&call->config, call->session, &hooks);
	call->downgrade = downgrade_start(config);
	call->config.identity = NULL;
	call->config.shared_key = NULL;
	if (!call->session || !call->transceiver ||
	    bare_init(&call->bare, call->config.voice_rate)) {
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
		downgrade_begin_call(&call->downgrade);
		transceiver_reset(call->transceiver);
		memset(&call->tone, 0, sizeof(call->tone));
		session_reset_counts(call->session);
		start_calling(call);
	} else if (!running && call->state == CALL_CLEAR) {
		/* At once: the next start may be another call. */
		start_calling(call);
	}
}

/* The person did not ask for it, and so must hear it. */
static void end_clear(struct call *call)
{
	start_calling(call);
	tone_insert(&call->tone, TONE_CLEAR_ENDED);
}

static void keep_time(struct call *call)
{
	call->now += CALL_BLOCK_TICKS;
	call->processed += CALL_BLOCK_TICKS;
	if (has_keys(call))
		peer_note_keyed(&call->peer, call->state == CALL_SECURE, call->now);
	count_reveals(call);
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
	else if (call->state == CALL_CLEAR && call->now >= call->deadline)
		end_clear(call);
	else if (call->state == CALL_LOST && call->now >= call->deadline)
		start_calling(call);
}

static void hear(struct call *call, int16_t *line)
{
	struct call_line heard;

	transceiver_receive(call->transceiver, line, call->running);
	heard = transceiver_report(call->transceiver);
	downgrade_note_signal(&call->downgrade, heard.carrier && !heard.echoed, call->now);
}

static void receive(struct call *call, int16_t *line, int16_t *speaker)
{
	hear(call, line);
	if (has_keys(call)) {
		session_play(call->session, speaker);
		return;
	}
	bare_from_line(&call->bare, line, call->in_rate, speaker);
	passthrough_process(&call->passthrough, speaker, CALL_BLOCK(call->config.voice_rate),
			    transceiver_hears_signal(call->transceiver) ||
				    downgrade_shuts_speaker(&call->downgrade, call->now));
}

/* Outside CALL_CLEAR, this is the microphone's only way to the line. */
static void transmit(struct call *call, const int16_t *mic, const int16_t *speaker, int16_t *line)
{
	if (has_keys(call))
		session_capture(call->session, mic_state(call) == CALL_MIC_OPEN ? mic : NULL,
				speaker);
	transceiver_send(call->transceiver, line);
}

/* A program that has hung up wants no tones, but one that has lost the card needs the warning. */
static void mix_tone(struct call *call, int16_t *speaker)
{
	const int rate = call->config.voice_rate;

	if (call->running || tone_is_due(&call->tone, TONE_WARNING))
		tone_mix(&call->tone, speaker, CALL_BLOCK(rate), rate);
}

static void talk_in_clear(struct call *call, const int16_t *mic, int16_t *line_in, int16_t *speaker,
			  int16_t *line_out)
{
	static const int16_t silence[CALL_BLOCK(CALL_VOICE_RATE)];

	/* Only to notice a dov. */
	hear(call, line_in);
	bare_from_line(&call->bare, line_in, call->in_rate, speaker);
	mix_tone(call, speaker);
	bare_to_line(&call->bare, call->muted ? silence : mic, call->out_rate, line_out);
	if (downgrade_line_is_dead(&call->downgrade, line_in, CALL_BLOCK(call->in_rate)))
		end_clear(call);
}

void call_process(struct call *call, const int16_t *mic, const int16_t *line_in, int16_t *speaker,
		  int16_t *line_out)
{
	int16_t heard[CALL_BLOCK(LINE_MAX_RATE)];

	memcpy(heard, line_in, CALL_BLOCK(call->in_rate) * sizeof(*heard));
	memset(speaker, 0, CALL_BLOCK(call->config.voice_rate) * sizeof(*speaker));
	memset(line_out, 0, CALL_BLOCK(call->out_rate) * sizeof(*line_out));
	if (call->state == CALL_CLEAR) {
		talk_in_clear(call, mic, heard, speaker, line_out);
	} else if (call->state != CALL_IDLE) {
		/* In this order, an answer leaves in the block that brought the question. */
		receive(call, heard, speaker);
		mix_tone(call, speaker);
		transmit(call, mic, speaker, line_out);
	}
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
	if (now->peer_changed != before.peer_changed || now->speaker_shut != before.speaker_shut ||
	    (now->fault == CALL_FAULT_NO_ANSWER &&
	     now->may_advise_clear != before.may_advise_clear))
		events |= CALL_EVENT_ADVICE;
	if (now->line.rx_trouble != before.line.rx_trouble ||
	    now->line.tx_trouble != before.line.tx_trouble)
		events |= CALL_EVENT_TROUBLE;
	return events;
}

void call_get_status(const struct call *call, struct call_status *status)
{
	const struct handshake_result *result = handshake_result(call->handshake);

	*status = (struct call_status){
		.samples = call->processed,
		.state = call->state,
		.fault = handshake_fault(call->handshake),
		.mic = mic_state(call),
		.muted = call->muted,
		.grinding = call->grinding,
	};
	peer_get_status(&call->peer, call->now, status);
	downgrade_get_status(&call->downgrade, call->now, status);
	session_get_status(call->session, status);
	if (call->state != CALL_IDLE && call->state != CALL_CLEAR)
		status->line = transceiver_report(call->transceiver);
	if (result) {
		memcpy(status->sas, result->digits, sizeof(status->sas));
		memcpy(status->peer, call->peer.in_call.name, sizeof(status->peer));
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

static void accept_peer(struct call *call)
{
	if (has_keys(call))
		peer_accept(&call->peer);
	call->grinding = false;
}

int call_secure(struct call *call)
{
	struct call_status status;

	call_get_status(call, &status);
	if (call->state == CALL_CLEAR)
		start_calling(call);
	else if (has_keys(call) && status.accept_needs_digits)
		return -ENOTUNIQ;
	else
		accept_peer(call);
	return 0;
}

int call_accept(struct call *call, const char *digits)
{
	struct call_status status;
	int err;

	call_get_status(call, &status);
	err = call_check_digits(&status, digits);
	if (!err)
		accept_peer(call);
	return err;
}

void call_sound_alarm(struct call *call)
{
	tone_insert(&call->tone, TONE_WARNING);
}

void call_rest(struct call *call, int64_t ticks)
{
	if (call->state == CALL_IDLE)
		call->now += ticks;
}

void call_peers_changed(struct call *call)
{
	peer_look_up(&call->peer, &call->config);
}
