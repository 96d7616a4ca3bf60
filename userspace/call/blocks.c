// SPDX-License-Identifier: GPL-2.0-or-later
/* What the line and the speaker get in each state of a call. */
#include <string.h>

#include "call/call.h"
#include "call/engine.h"

static void seek_echo(struct call *call, const struct call_line *heard, bool sounding)
{
	const struct echo_signs signs = {
		.sounding = sounding,
		.own_signal = transceiver_hears_itself(call->transceiver),
		.verdict_due = heard->rx_trouble || handshake_fault(call->handshake),
	};

	far_end_seek_echo(&call->far_end, signs);
}

/* The link can find our own signal in the little that cancelling leaves of it. */
static bool is_only_our_echo(const struct call *call, const struct call_line *heard,
			     const int16_t *cleaned)
{
	return heard->echoed || (transceiver_hears_itself(call->transceiver) &&
				 !bare_has_sound(cleaned, call->in_rate));
}

static void hear(struct call *call, int16_t *line)
{
	const bool sounding = bare_has_sound(line, call->in_rate);
	struct call_line heard;

	transceiver_receive(call->transceiver, line, call->running, call->far_muted);
	call_follow_keys(call);
	heard = transceiver_report(call->transceiver);
	downgrade_note_signal(&call->downgrade, heard.carrier && !heard.echoed, call->now);
	if (call_has_keys(call))
		far_end_listen(&call->far_end,
			       heard.carrier && !is_only_our_echo(call, &heard, line));
	else if (!call->downgrade.in_call.dov_heard)
		seek_echo(call, &heard, sounding);
}

static void receive(struct call *call, int16_t *line, int16_t *speaker)
{
	hear(call, line);
	if (call_has_keys(call)) {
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
	if (call_has_keys(call))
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
		call_end_clear(call);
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
	call_keep_time(call);
}
