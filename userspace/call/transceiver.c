// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "call/line/diagnosis.h"
#include "call/line/limits.h"
#include "call/line/sidetone.h"
#include "call/rate/rate.h"
#include "call/start/start.h"
#include "call/transceiver.h"
#include "link/rx.h"
#include "link/tx.h"

struct transceiver {
	const struct call_config *config;
	struct transceiver_hooks hooks;
	struct session *session;
	struct handshake *handshake;
	struct start start;
	struct rate rate;
	bool speech_heard; /* under the present keys */
	/* The frame that the link has just accepted, until it has trained on it. */
	struct {
		bool pending, speech;
		enum mode_id mode;
		struct session_heard heard;
	} latest;
	struct link_frame_counts counts; /* the link's, as of the frame before */
	struct link_rx *rx;
	struct link_tx *tx;
	struct sidetone *sidetone;
	int lookalike_for; /* ticks, after a frame of the far end's handshake */
	struct monitor monitor;
	struct diagnosis diagnosis;
	int in_rate, out_rate;

	/* The frame that is going out. Its length and what has been sent of it are in ticks. */
	int16_t frame[MODE_MAX_FRAME_SAMPLES];
	int frame_length, frame_sent;
};

static void begin_speech(struct transceiver *t, const struct handshake_result *result)
{
	const struct rate_terms terms = {
		.mode = t->config->mode,
		.modes = result->modes,
		.first_sent = bearer_sent(&t->start.bearer),
		.first_heard = bearer_heard(&t->start.bearer),
	};

	if (t->start.machine.met)
		monitor_forget_dropouts(&t->monitor);
	suppressor_note_start(&t->monitor.suppressor, terms.first_heard);
	rate_start(&t->rate, &terms);
	t->speech_heard = false;
}

static enum link_verdict take_handshake(struct transceiver *t, const struct link_frame *frame,
					enum handshake_frame what)
{
	const struct handshake_result *result;

	if (what == HANDSHAKE_HELLO && !t->hooks.hello(t->hooks.owner))
		return LINK_DROP;

	start_hear(&t->start, &t->monitor, frame);
	handshake_take(t->handshake, frame->bytes);
	result = handshake_result(t->handshake);
	if (result && !session_started(t->session)) {
		begin_speech(t, result);
		t->hooks.keyed(t->hooks.owner, result);
	} else if (!result && session_started(t->session)) {
		t->hooks.unkeyed(t->hooks.owner);
	}
	/* The peer's first frame of speech follows straight on its last of the handshake. */
	if (result && what == HANDSHAKE_MESSAGE) {
		session_expect(t->session, frame->start + mode_get(frame->mode)->frame_ticks);
		if (!t->speech_heard)
			controller_keep_waiting(&t->rate.controller);
	}
	return LINK_ACCEPT;
}

static enum link_verdict take_speech(struct transceiver *t, const struct link_frame *frame)
{
	enum link_verdict verdict = session_offer(t->session, frame, &t->latest.heard);

	if (verdict != LINK_ACCEPT)
		return verdict;
	t->speech_heard = t->latest.speech = true;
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

/* The link trains on a frame once it is accepted, and one block may bring several. */
static void measure(struct transceiver *t)
{
	const int lost = t->latest.heard.lost_before;
	struct measurement frame = { .mode = t->latest.mode };
	struct link_quality quality;

	if (!t->latest.pending)
		return;
	quality = link_rx_quality(t->rx);
	suppressor_note_frame(&t->monitor.suppressor, frame.mode, &quality,
			      t->latest.speech && controller_is_probing(&t->rate.controller));
	frame.dropped = (int)MIN(quality.frames.dropped - t->counts.dropped, (uint32_t)lost);
	frame.weak = lost - frame.dropped;
	frame.moved = quality.frames.moved != t->counts.moved;
	t->counts = quality.frames;
	for (enum mode_id id = 0; id < MODE_COUNT; id++) {
		const int db_q8 = link_rx_margin(t->rx, id);

		frame.margins[id] = db_q8 == LINK_NO_MARGIN ? NAN : (float)db_q8 / 256;
	}
	if (t->latest.speech)
		rate_hear(&t->rate, &frame, t->latest.heard.control);
	t->latest.pending = t->latest.speech = false;
}

static enum link_verdict watch_offer(void *owner, const struct link_frame *frame)
{
	struct transceiver *t = owner;
	enum link_verdict verdict;

	measure(t);
	verdict = take_offer(t, frame);
	t->latest.pending = verdict == LINK_ACCEPT;
	t->latest.mode = frame->mode;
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
		.ml_kem = config->mlkem,
		.keeper = session_keeper(session),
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
	rate_set_line_rates(&t->rate, NARROW_RATE, NARROW_RATE);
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
	rate_set_line_rates(&t->rate, in_rate, out_rate);
}

void transceiver_reset(struct transceiver *t)
{
	memset(&t->monitor, 0, sizeof(t->monitor));
	memset(&t->diagnosis, 0, sizeof(t->diagnosis));
	memset(&t->start, 0, sizeof(t->start));
	sidetone_reset(t->sidetone, t->in_rate, t->out_rate);
}

void transceiver_hush(struct transceiver *t)
{
	t->frame_sent = t->frame_length;
}

static void examine(struct transceiver *t, const int16_t *line, bool running, bool far_muted)
{
	const enum call_fault fault = handshake_fault(t->handshake);
	struct symptoms symptoms = {
		.keyed = session_started(t->session),
		.far_muted = far_muted,
		.mismatched = fault >= CALL_FAULT_VERSION && fault <= CALL_FAULT_KEY_DIFFERS,
		.unheard = handshake_unheard(t->handshake),
	};
	struct call_status counts;
	struct call_line report;

	if (symptoms.keyed)
		rate_get_symptoms(&t->rate, &symptoms);
	session_get_status(t->session, &counts);
	monitor_count(&t->monitor, counts.frames_ok, counts.frames_lost);
	/* The dropouts of turns, or of a canceller that will settle, would be laid to a setting. */
	monitor_listen(&t->monitor, line, CALL_BLOCK(t->in_rate),
		       running && !far_muted && !start_awaits_canceller(&t->start));
	if (sidetone_is_in_the_way(t->sidetone))
		monitor_note_echo(&t->monitor);
	report = transceiver_report(t);
	if (running)
		diagnosis_update(&t->diagnosis, &t->monitor, &report, &symptoms);
}

static struct line_signs signs_of(const struct transceiver *t)
{
	const struct call_line line = transceiver_report(t);

	return (struct line_signs){
		.neural = t->monitor.suppressor.neural,
		.sightings = t->monitor.suppressor.sightings,
		.classic = t->monitor.suppressor.classic,
		.unsettled = start_machine_canceller_unsettled(&t->start.machine),
		.sounding = !t->monitor.activity.quiet_for,
		.droning = monitor_hears_drone(&t->monitor),
		.carrier = line.carrier && !line.echoed,
	};
}

void transceiver_receive(struct transceiver *t, int16_t *line, bool running, bool far_muted)
{
	const int count = CALL_BLOCK(t->in_rate);

	t->lookalike_for = MAX(t->lookalike_for - CALL_BLOCK_TICKS, 0);
	sidetone_cancel(t->sidetone, line, t->lookalike_for);
	session_tick(t->session);
	start_listen(&t->start, &t->monitor, line, t->in_rate,
		     !running || session_started(t->session) || call_is_paper(t->config));
	link_rx_listen_raised(t->rx, !call_is_paper(t->config) &&
					     start_may_hear_raised(&t->start, t->handshake));
	link_rx_push(t->rx, line, count);
	bearer_measure(&t->start.bearer, link_rx_quality(t->rx).snr_db_q8);
	measure(t);
	if (session_started(t->session)) {
		const struct line_signs signs = signs_of(t);

		rate_tick(&t->rate, &signs);
		session_end_block(t->session, far_muted);
	}
	examine(t, line, running, far_muted);
}

static bool has_envelope(const struct transceiver *t, enum mode_id mode)
{
	if (mode_get(mode)->paper)
		return t->config->silence_every < 2;
	if (MODES_WIDE & MODE_BIT(mode))
		return t->rate.sender.envelope;
	/* An unsettled canceller would drown the envelope's quiet half. */
	return !start_awaits_canceller(&t->start);
}

static void begin_frame(struct transceiver *t)
{
	uint8_t bytes[MODE_MAX_FRAME_BYTES];
	enum mode_id mode = MODE_700;
	bool sounds = start_next_frame(&t->start, t->handshake, &mode, bytes);

	t->frame_sent = 0;
	t->frame_length = CALL_BLOCK_TICKS;
	link_tx_set_soft(t->tx, !sounds && t->rate.sender.soft);
	if (!sounds && session_started(t->session)) {
		unsigned int request;

		mode = rate_next(&t->rate, &request);
		sounds = session_next_frame(t->session, mode, request, bytes);
	}
	if (sounds || session_started(t->session))
		t->frame_length = mode_get(mode)->frame_ticks;
	if (sounds) {
		link_tx_set_envelope(t->tx, has_envelope(t, mode));
		link_tx_set_raised(t->tx, start_sends_raised(&t->start, t->handshake));
		link_tx_frame(t->tx, mode, bytes, t->frame);
		return;
	}
	link_tx_pause(t->tx, t->frame_length, t->frame);
}

void transceiver_send(struct transceiver *t, int16_t *line)
{
	if (t->frame_sent == t->frame_length)
		begin_frame(t);
	memcpy(line, t->frame + TICKS_TO_SAMPLES(t->frame_sent, t->out_rate),
	       CALL_BLOCK(t->out_rate) * sizeof(*line));
	t->frame_sent += CALL_BLOCK_TICKS;
	start_chime(&t->start, &t->monitor, line, t->out_rate, session_started(t->session));
	sidetone_send(t->sidetone, line);
}

bool transceiver_hears_signal(const struct transceiver *t)
{
	return link_rx_quality(t->rx).carrier || handshake_paired(t->handshake) ||
	       (t->start.machine.taking_turns && t->start.machine.met);
}

bool transceiver_hears_itself(const struct transceiver *t)
{
	return transceiver_report(t).echoed || sidetone_is_cancelled(t->sidetone);
}

struct call_line transceiver_report(const struct transceiver *t)
{
	const struct link_quality quality = link_rx_quality(t->rx);
	struct call_line report = monitor_report(&t->monitor, &quality);

	report.near_muted = t->diagnosis.near_muted;
	report.rx_trouble = t->diagnosis.rx.shown;
	report.tx_trouble = t->diagnosis.tx.shown;
	return report;
}

void transceiver_get_modes(const struct transceiver *t, struct call_status *status)
{
	const bool started = session_started(t->session);

	status->tx_mode = started ? (int)rate_tx_mode(&t->rate) : CALL_NO_MODE;
	status->rx_mode = started && t->speech_heard ? (int)rate_rx_mode(&t->rate) : CALL_NO_MODE;
}
