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
#include "call/trust/attempt_limit.h"
#include "call/trust/clear.h"
#include "call/trust/downgrade.h"
#include "voice/tone.h"

_Static_assert(PEER_KEY_BYTES == KEY_BYTES, "the rules compare whole keys");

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

static bool has_keys(const struct call *call)
{
	return call->state == CALL_SECURE || call->state == CALL_LOST;
}

static bool look_up_peer(struct call *call)
{
	const struct call_config *config = &call->config;

	if (config->find_peer && config->find_peer(config->owner, &call->peer_key, call->peer_name))
		return true;
	memset(call->peer_name, 0, sizeof(call->peer_name));
	return false;
}

static void follow_keys(struct call *call)
{
	call->trust.post_quantum = session_post_quantum(call->session) == CALL_PQ_YES;
	keeper_save(session_keeper(call->session), call->trust.peer.in_call.named);
}

static void count_attempts(struct call *call)
{
	if (attempt_limit_follow(&call->attempts, handshake_keys_spent(call->handshake), call->now))
		call->grinding = true;
	if (has_keys(call))
		attempt_limit_note_peer(
			&call->attempts, call->trust.peer.in_call.named,
			call->state == CALL_SECURE && call->running ? CALL_BLOCK_TICKS : 0);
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
		[CALL_CLEAR] = { TONE_CLEAR },
	};

	if (state == CALL_LOST)
		downgrade_note_loss(&call->downgrade, call->now);
	if (state == CALL_CLEAR)
		clear_begin(&call->clear);
	if (call->state == CALL_CLEAR || state == CALL_CLEAR)
		bare_forget(&call->bare);
	if (state == CALL_CALLING)
		passthrough_reset(&call->passthrough, has_keys(call));
	call->state = state;
	call->trust.keyed = has_keys(call);
	call->deadline = call->now + states[state].lasts;
	call->events |= CALL_EVENT_STATE;
	tone_start(&call->tone, states[state].tone);

	if (!has_keys(call))
		session_stop(call->session);
	follow_keys(call);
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

static void start_calling(struct call *call)
{
	handshake_begin(call->handshake);
	enter(call, CALL_CALLING);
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
	enter(call, CALL_SECURE);
	call->deadline = call->now + FIRST_FRAME_WITHIN;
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

void call_set_sees_hang_up(struct call *call, bool sees)
{
	call->clear.sees_hang_up = sees;
}

void call_hang_up(struct call *call)
{
	if (call->state == CALL_CLEAR)
		end_clear(call);
}

static void keep_time(struct call *call)
{
	call->now += CALL_BLOCK_TICKS;
	call->processed += CALL_BLOCK_TICKS;
	peer_pass_time(&call->trust.peer, CALL_BLOCK_TICKS);
	count_attempts(call);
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
	else if (call->state == CALL_LOST && call->now >= call->deadline)
		start_calling(call);
}

static void hear(struct call *call, int16_t *line)
{
	struct call_line heard;

	transceiver_receive(call->transceiver, line, call->running);
	follow_keys(call);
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
		session_capture(call->session,
				trust_mic(&call->trust) == CALL_MIC_OPEN ? mic : NULL, speaker);
	transceiver_send(call->transceiver, line);
}

/* A program that has hung up wants no tones, but one that has lost the card needs the warning. */
static bool mix_tone(struct call *call, int16_t *speaker)
{
	const int rate = call->config.voice_rate;

	return (call->running || tone_is_due(&call->tone, TONE_WARNING)) &&
	       tone_mix(&call->tone, speaker, CALL_BLOCK(rate), rate);
}

static void talk_in_clear(struct call *call, const int16_t *mic, int16_t *line_in, int16_t *speaker,
			  int16_t *line_out)
{
	static const int16_t silence[CALL_BLOCK(CALL_VOICE_RATE)];
	const int16_t *sent = trust_mic(&call->trust) == CALL_MIC_OPEN ? mic : silence;
	const bool told = clear_ends_soon(&call->clear);
	struct clear_sound sound = { .sent = bare_has_sound(sent, call->config.voice_rate) };

	/* Only to notice a dov. */
	hear(call, line_in);
	bare_from_line(&call->bare, line_in, call->in_rate, speaker);
	sound.received = bare_has_sound(line_in, call->in_rate);
	sound.tone = mix_tone(call, speaker);
	clear_note_block(&call->clear, sound);
	if (clear_is_over(&call->clear)) {
		end_clear(call);
		return;
	}
	if (!told && clear_ends_soon(&call->clear))
		tone_insert(&call->tone, TONE_CLEAR_ENDING);
	bare_to_line(&call->bare, sent, call->out_rate, line_out);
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
	const struct call_status before = call->reported;
	unsigned int events = call->events;

	call->events = 0;
	call_get_status(call, &call->reported);
	return events | call_events_between(&before, &call->reported);
}

void call_get_status(const struct call *call, struct call_status *status)
{
	const struct handshake_result *result = handshake_result(call->handshake);
	const bool calling = call->state == CALL_CALLING, clear = call->state == CALL_CLEAR;
	const struct call_peer *peer = &call->trust.peer;

	*status = (struct call_status){
		.samples = call->processed,
		.state = call->state,
		.fault = handshake_fault(call->handshake),
		.mic = trust_mic(&call->trust),
		.muted = call->trust.muted,
		.checked = trust_is_checked(&call->trust),
		.post_quantum = session_post_quantum(call->session),
		.dov_heard = call->downgrade.in_call.dov_heard,
		.may_advise_clear =
			calling && downgrade_may_advise_clear(&call->downgrade, call->now),
		.speaker_shut = calling && downgrade_shuts_speaker(&call->downgrade, call->now),
		.peer_changed = peer_has_changed(peer),
		.clear_ends_soon = clear && clear_ends_soon(&call->clear),
		.trust_needs_digits = peer_naming_needs_digits(peer),
		.accept_needs_digits = peer_accepting_needs_digits(peer),
		.grinding = call->grinding,
		.needlessly_clear = clear && clear_is_needless(&call->clear),
	};
	session_get_status(call->session, status);
	transceiver_get_modes(call->transceiver, status);
	if (call->state != CALL_IDLE && call->state != CALL_CLEAR)
		status->line = transceiver_report(call->transceiver);
	if (result) {
		memcpy(status->sas, result->digits, sizeof(status->sas));
		memcpy(status->peer, call->peer_name, sizeof(status->peer));
		status->peer_key = call->peer_key;
		status->secret = result->secret;
	}
}

void call_mute(struct call *call, bool mute)
{
	call->trust.muted = mute;
}

int call_clear(struct call *call)
{
	if (!call->running)
		return -ENOTCONN;
	enter(call, CALL_CLEAR);
	return 0;
}

static int agree(struct call *call, bool by_digits)
{
	if (!trust_agree(&call->trust, by_digits))
		return -ENOTUNIQ;
	call->grinding = false;
	return 0;
}

int call_secure(struct call *call)
{
	if (call->state != CALL_CLEAR)
		return agree(call, false);
	start_calling(call);
	return 0;
}

int call_accept(struct call *call, const char *digits)
{
	struct call_status status;
	int err;

	call_get_status(call, &status);
	err = call_check_digits(&status, digits);
	return err ? err : agree(call, true);
}

void call_sound_alarm(struct call *call)
{
	tone_insert(&call->tone, TONE_WARNING);
}

void call_rest(struct call *call, int64_t ticks)
{
	if (call->state != CALL_IDLE)
		return;
	call->now += ticks;
	peer_pass_time(&call->trust.peer, ticks);
}

void call_peers_changed(struct call *call)
{
	peer_set_named(&call->trust.peer, look_up_peer(call));
	follow_keys(call);
}

struct peer_memory call_peer_memory(const struct call *call)
{
	return call->trust.peer.memory;
}

void call_restore_peer(struct call *call, const struct peer_memory *memory)
{
	peer_restore(&call->trust.peer, memory);
}
