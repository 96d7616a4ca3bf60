// SPDX-License-Identifier: GPL-2.0-or-later
/* What the person may ask of a call: its status, and the commands. */
#include <errno.h>
#include <string.h>

#include "call/call.h"
#include "call/engine.h"

unsigned int call_take_events(struct call *call)
{
	const struct call_status before = call->reported;
	unsigned int events = call->events;

	call->events = 0;
	call_get_status(call, &call->reported);
	return events | call_events_between(&before, &call->reported);
}

/* Where the cause is known, the line's other signs are only its effects. */
static void explain_line(const struct call *call, struct call_status *status)
{
	struct call_line *line = &status->line;

	line->near_muted &= call->state == CALL_SECURE;
	if (call->far_muted) {
		line->clipped = line->gated = line->echoed = false;
		line->rx_trouble = TROUBLE_NONE;
	}
	if (call->state == CALL_CALLING && !status->dov_heard && far_end_is_echo(&call->far_end)) {
		status->fault = CALL_FAULT_ECHO;
		status->may_advise_clear = false;
		line->rx_trouble = TROUBLE_ECHO;
	}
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
		.far_muted = call->far_muted,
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
	explain_line(call, status);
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
	call_enter(call, CALL_CLEAR);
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
	call_start_calling(call);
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
