// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "call/start/bearer.h"
#include "call/line/diagnosis.h"
#include "call/line/limits.h"
#include "call/line/sidetone.h"
#include "call/transceiver.h"
#include "call/start/turns.h"
#include "link/tx.h"

struct transceiver {
	const struct call_config *config;
	struct transceiver_hooks hooks;
	struct session *session;
	struct handshake *handshake;
	struct bearer bearer;
	struct turns turns;
	struct chime chime;
	struct link_rx *rx;
	struct link_tx *tx;
	struct sidetone *sidetone;
	int lookalike_for; /* ticks, after a frame of the far end's handshake */
	struct monitor monitor;
	struct diagnosis diagnosis;
	int in_rate, out_rate;

	/* The frame that is going out. Its length and what has been sent of it are in ticks. */
	int16_t frame[MODE_MAX_FRAME_SAMPLES];
	enum mode_id frame_mode;
	int frame_length, frame_sent;
};

static enum link_verdict take_handshake(struct transceiver *t, const struct link_frame *frame,
					enum handshake_frame what)
{
	const struct handshake_result *result;

	if (what == HANDSHAKE_HELLO && !t->hooks.hello(t->hooks.owner))
		return LINK_DROP;

	bearer_hear(&t->bearer, frame->mode, frame->bytes,
		    monitor_has_seen(&t->monitor, DROPOUT_FADE));
	handshake_take(t->handshake, frame->bytes);
	result = handshake_result(t->handshake);
	if (result && !session_started(t->session)) {
		if (turns_met_canceller(&t->turns))
			monitor_forget_dropouts(&t->monitor);
		session_set_first_modes(t->session, bearer_sent(&t->bearer),
					bearer_heard(&t->bearer));
		t->hooks.keyed(t->hooks.owner, result);
	} else if (!result && session_started(t->session)) {
		t->hooks.unkeyed(t->hooks.owner);
	}
	/* The peer's first frame of speech follows straight on its last of the handshake. */
	if (result && what == HANDSHAKE_MESSAGE)
		session_expect(t->session, frame->start + mode_get(frame->mode)->frame_ticks);
	return LINK_ACCEPT;
}

static enum link_verdict take_speech(struct transceiver *t, const struct link_frame *frame)
{
	enum link_verdict verdict = session_offer(t->session, t->rx, frame);

	if (verdict != LINK_ACCEPT)
		return verdict;
	handshake_settle(t->handshake);
	t->hooks.verified(t->hooks.owner);
	return LINK_ACCEPT;
}

static enum link_verdict take_offer(void *owner, const struct link_frame *frame)
{
	struct transceiver *t = owner;
	enum handshake_frame what = HANDSHAKE_FOREIGN;

	if (bearer_may_hold(frame->mode, frame->bytes))
		what = handshake_classify(t->handshake, frame->bytes);
	if (what == HANDSHAKE_ECHO || session_is_echo(t->session, frame->bytes)) {
		monitor_note_echo(&t->monitor);
		return LINK_DROP;
	}
	if (what != HANDSHAKE_FOREIGN)
		return take_handshake(t, frame, what);
	if (session_started(t->session))
		return take_speech(t, frame);
	return BEARER_MODES & MODE_BIT(frame->mode) ? LINK_WRONG : LINK_DROP;
}

static enum link_verdict watch_offer(void *owner, const struct link_frame *frame)
{
	struct transceiver *t = owner;
	const enum link_verdict verdict = take_offer(t, frame);

	if (verdict == LINK_ACCEPT && !session_started(t->session))
		t->lookalike_for = LOOKALIKE_FOR;
	return verdict;
}

struct transceiver *transceiver_create(const struct call_config *config, struct session *session,
				       const struct transceiver_hooks *hooks)
{
	const struct handshake_config handshake = {
		.identity = config->identity,
		.shared_key = config->shared_key,
		.paper = call_is_paper(config),
		.random = config->random ? config->random : random_system,
		.owner = config->owner,
	};
	struct transceiver *t = calloc(1, sizeof(*t));

	if (!t)
		return NULL;
	t->config = config;
	t->hooks = *hooks;
	t->session = session;
	t->in_rate = t->out_rate = NARROW_RATE;
	t->rx = link_rx_create(watch_offer, t);
	t->sidetone = sidetone_create();
	t->tx = link_tx_create();
	t->handshake = handshake_create(&handshake);
	if (!t->rx || !t->tx || !t->sidetone || !t->handshake) {
		transceiver_destroy(t);
		return NULL;
	}
	link_rx_listen(t->rx, handshake.paper ? MODE_BIT(MODE_700) | MODES_PAPER : MODES_NUMBERED);
	return t;
}

void transceiver_destroy(struct transceiver *t)
{
	if (!t)
		return;
	link_rx_destroy(t->rx);
	link_tx_destroy(t->tx);
	free(t->sidetone);
	handshake_destroy(t->handshake);
	free(t);
}

struct handshake *transceiver_handshake(const struct transceiver *t)
{
	return t->handshake;
}

void transceiver_set_rates(struct transceiver *t, int in_rate, int out_rate)
{
	/* The frame keeps its length, since the index counts the line's time. */
	if (out_rate != t->out_rate)
		memset(t->frame, 0, sizeof(t->frame));
	t->in_rate = in_rate;
	t->out_rate = out_rate;
	link_rx_set_rate(t->rx, in_rate);
	link_tx_set_rate(t->tx, out_rate);
	sidetone_reset(t->sidetone, in_rate, out_rate);
	session_set_line_rates(t->session, in_rate, out_rate);
}

void transceiver_reset(struct transceiver *t)
{
	memset(&t->monitor, 0, sizeof(t->monitor));
	memset(&t->diagnosis, 0, sizeof(t->diagnosis));
	memset(&t->bearer, 0, sizeof(t->bearer));
	memset(&t->turns, 0, sizeof(t->turns));
	memset(&t->chime, 0, sizeof(t->chime));
	sidetone_reset(t->sidetone, t->in_rate, t->out_rate);
}

void transceiver_hush(struct transceiver *t)
{
	t->frame_sent = t->frame_length;
}

static bool awaits_canceller(const struct transceiver *t)
{
	return turns_are_taken(&t->turns) || turns_canceller_unsettled(&t->turns);
}

/*
 * An unsettled canceller mutes or distorts whatever shares a frequency with its speaker. So both
 * ends keep to mode 700, and the responder raises it.
 */
static bool splits_band(const struct transceiver *t)
{
	return turns_canceller_unsettled(&t->turns) && !turns_are_taken(&t->turns) &&
	       handshake_paired(t->handshake);
}

/* The responder may know its part before we know ours. */
static bool may_hear_raised(const struct transceiver *t)
{
	if (!handshake_paired(t->handshake))
		return turns_suspect_canceller(&t->turns);
	return handshake_initiates(t->handshake);
}

static void examine(struct transceiver *t, const int16_t *line, bool running)
{
	const enum call_fault fault = handshake_fault(t->handshake);
	struct symptoms symptoms = {
		.mismatched = fault >= CALL_FAULT_VERSION && fault <= CALL_FAULT_KEY_DIFFERS,
		.unheard = handshake_unheard(t->handshake),
	};
	struct call_status counts;
	struct call_line report;

	session_get_symptoms(t->session, &symptoms);
	session_get_status(t->session, &counts);
	monitor_count(&t->monitor, counts.frames_ok, counts.frames_lost);
	/* The dropouts of turns, or of a canceller that will settle, would be laid to a setting. */
	monitor_listen(&t->monitor, line, CALL_BLOCK(t->in_rate), running && !awaits_canceller(t));
	if (sidetone_is_in_the_way(t->sidetone))
		monitor_note_echo(&t->monitor);
	report = transceiver_report(t);
	if (running)
		diagnosis_update(&t->diagnosis, &t->monitor, &report, &symptoms);
}

static enum reach our_reach(const struct transceiver *t, bool running)
{
	if (!running || session_started(t->session) || call_is_paper(t->config))
		return REACH_MOOT;
	if (bearer_is_advised(&t->bearer))
		return REACH_SEEN;
	/*
	 * A poor codec is reason enough for a voiced frame to go unheard, and for a plain one so is
	 * a suppressor like the far end's. Once a chime has been tried, a voiced frame shows one.
	 */
	if (t->frame_mode == MODE_700_VOICED || monitor_has_faded(&t->monitor) ||
	    (bearer_has_heard_voiced(&t->bearer) && turns_suspect_canceller(&t->turns)))
		return REACH_UNKNOWN;
	return bearer_is_hearing(&t->bearer) ? REACH_DENIED : REACH_UNKNOWN;
}

/* A suppressor passes a voiced signal, and cuts it off when the far end tries a plain one again. */
static bool may_be_suppressed(const struct transceiver *t)
{
	return monitor_is_fading(&t->monitor) || bearer_has_heard_voiced(&t->bearer);
}

static void follow_turns(struct transceiver *t, const int16_t *line, bool running)
{
	enum line_sound sound = chime_classify(line, t->in_rate);

	if (sound == SOUND_TONE || turns_chime(&t->turns))
		monitor_note_chime(&t->monitor);
	if (sound == SOUND_NONE && may_be_suppressed(t))
		sound = SOUND_FADED;
	if (turns_listen(&t->turns, sound, our_reach(t, running),
			 bearer_is_hearing_fast(&t->bearer)))
		bearer_expect_fast(&t->bearer);
	/* Between turns no frame is due, so no advice lapses. */
	if (!turns_are_taken(&t->turns) || sound == SOUND_SIGNAL)
		bearer_tick(&t->bearer, CALL_BLOCK_TICKS);
}

void transceiver_receive(struct transceiver *t, int16_t *line, bool running)
{
	const int count = CALL_BLOCK(t->in_rate);

	t->lookalike_for = MAX(t->lookalike_for - CALL_BLOCK_TICKS, 0);
	sidetone_cancel(t->sidetone, line, t->lookalike_for);
	session_tick(t->session);
	follow_turns(t, line, running);
	link_rx_listen_raised(t->rx, may_hear_raised(t));
	link_rx_push(t->rx, line, count);
	bearer_measure(&t->bearer, link_rx_quality(t->rx).snr_db_q8);
	if (session_started(t->session))
		session_judge(t->session, t->rx,
			      (struct line_signs){ monitor_has_seen(&t->monitor, DROPOUT_FADE),
						   monitor_has_faded(&t->monitor),
						   sidetone_is_cancelled(t->sidetone),
						   turns_canceller_unsettled(&t->turns),
						   bearer_plain_has_vanished(&t->bearer) });
	examine(t, line, running);
}

static bool next_of_handshake(struct transceiver *t, enum mode_id *mode, uint8_t *bytes)
{
	const enum handshake_signal signal = handshake_signal(t->handshake);

	if (!session_started(t->session) &&
	    !turns_take_frame(&t->turns, handshake_round(t->handshake)))
		return false;
	if (!handshake_next_frame(t->handshake, bytes))
		return false;
	/* Message 1 can overtake the hello, and its advice shows as much. */
	if (turns_are_taken(&t->turns))
		*mode = bearer_next_fast(&t->bearer, bytes);
	else if (signal == HANDSHAKE_ANY || bearer_is_advised(&t->bearer))
		*mode = bearer_next(&t->bearer, bytes);
	else
		*mode = signal == HANDSHAKE_VOICED ? MODE_700_VOICED : MODE_700;
	if (*mode == MODE_3200 && session_started(t->session) && splits_band(t))
		*mode = MODE_700;
	return true;
}

static bool has_envelope(const struct transceiver *t, enum mode_id mode)
{
	if (mode_get(mode)->paper)
		return t->config->silence_every < 2;
	if (session_is_climbing(t->session, mode))
		return false;
	/* An unsettled canceller would drown the envelope's quiet half. */
	return !awaits_canceller(t);
}

static bool is_chiming(const struct transceiver *t)
{
	return turns_chime(&t->turns) && !session_started(t->session);
}

static void start_frame(struct transceiver *t)
{
	uint8_t bytes[MODE_MAX_FRAME_BYTES];
	enum mode_id mode = MODE_700;
	bool sounds = next_of_handshake(t, &mode, bytes);

	t->frame_sent = 0;
	t->frame_length = CALL_BLOCK_TICKS;
	if (!sounds && session_started(t->session))
		sounds = session_next_frame(t->session, &mode, bytes);
	t->frame_mode = mode;
	if (sounds || session_started(t->session))
		t->frame_length = mode_get(mode)->frame_ticks;
	if (sounds) {
		link_tx_set_envelope(t->tx, has_envelope(t, mode));
		link_tx_set_raised(t->tx, splits_band(t) && !handshake_initiates(t->handshake));
		link_tx_frame(t->tx, mode, bytes, t->frame);
		chime_stir(&t->chime, bytes, mode_get(mode)->frame_bytes);
		return;
	}
	link_tx_pause(t->tx, t->frame_length, t->frame);
	if (is_chiming(t))
		chime_send(&t->chime, t->frame, t->out_rate, turns_chime_meets_far_one(&t->turns));
}

void transceiver_send(struct transceiver *t, int16_t *line)
{
	if (t->frame_sent == t->frame_length || is_chiming(t))
		start_frame(t);
	memcpy(line, t->frame + TICKS_TO_SAMPLES(t->frame_sent, t->out_rate),
	       CALL_BLOCK(t->out_rate) * sizeof(*line));
	t->frame_sent += CALL_BLOCK_TICKS;
	if (turns_remind(&t->turns) && session_started(t->session))
		chime_send(&t->chime, line, t->out_rate, true);
	sidetone_send(t->sidetone, line);
}

bool transceiver_hears_signal(const struct transceiver *t)
{
	return link_rx_quality(t->rx).carrier || handshake_paired(t->handshake) ||
	       (turns_are_taken(&t->turns) && turns_met_canceller(&t->turns));
}

struct call_line transceiver_report(const struct transceiver *t)
{
	const struct link_quality quality = link_rx_quality(t->rx);
	struct call_line report = monitor_report(&t->monitor, &quality);

	report.rx_trouble = t->diagnosis.rx.shown;
	report.tx_trouble = t->diagnosis.tx.shown;
	return report;
}
