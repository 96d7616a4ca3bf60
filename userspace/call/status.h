/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a call tells of itself. Nothing here is secret. */
#ifndef DOV_CALL_STATUS_H
#define DOV_CALL_STATUS_H

#include "base/util.h"
#include "call/handshake/outcome.h"
#include "call/line/report.h"
#include "call/pq/outcome.h"
#include "call/trust/trust.h"
#include "crypto/secret.h"
#include "link/mode.h"

#define CALL_NO_MODE (-1)

enum call_state {
	CALL_IDLE,
	CALL_CALLING,
	CALL_SECURE,
	CALL_LOST,
	CALL_CLEAR,
};

struct call_status {
	uint64_t samples; /* processed since call_create() */
	enum call_state state;
	enum call_fault fault;
	enum call_mic mic;
	bool muted; /* by call_mute(), whatever else holds the microphone shut */
	bool far_muted; /* in CALL_LOST: its program seems muted or on hold, and the keys are kept
			 */
	bool checked; /* the call has keys, and its peer has a name or a shared key */
	enum call_pq post_quantum;
	enum call_secret secret;
	/* The next five are empty, zero or CALL_NO_MODE except in CALL_SECURE and CALL_LOST. */
	char sas[CALL_DIGITS + 1]; /* the digits to read aloud */
	char peer[PEER_NAME_SIZE]; /* empty for an unknown peer */
	struct key peer_key; /* public */
	int tx_mode; /* an enum mode_id */
	int rx_mode; /* of the latest frame; CALL_NO_MODE before the first */
	/* Speech frames since the call last left CALL_IDLE. None is due while far_muted. */
	uint64_t frames_ok;
	uint64_t frames_lost;
	struct call_line line;

	bool dov_heard; /* at the far end, since the call last left CALL_IDLE */
	bool may_advise_clear; /* unless this is set, no words may suggest call_clear() */
	bool speaker_shut; /* in CALL_CALLING: to the bare line, since a secure call was lost */
	bool peer_changed; /* in this call or just before it, and has not been accepted */
	bool clear_ends_soon; /* by a time limit */
	/* The digits that the person compared may have been those of another peer. */
	bool trust_needs_digits;
	bool accept_needs_digits;
	/* Warnings. */
	bool grinding; /* so many handshakes failed that someone may be trying for digits */
	bool needlessly_clear; /* in CALL_CLEAR, a dov has called */
};

/* What changed in the status. */
enum call_event {
	CALL_EVENT_STATE = 1 << 0,
	CALL_EVENT_MODE = 1 << 1, /* tx_mode or rx_mode */
	CALL_EVENT_DIGITS = 1 << 2, /* a handshake ended: always show the digits and the peer */
	CALL_EVENT_PEER_CHANGED = 1 << 3, /* with DIGITS: this peer takes the place of another */
	CALL_EVENT_FAULT = 1 << 4, /* a new fault, other than CALL_FAULT_NONE */
	CALL_EVENT_MIC = 1 << 5,
	/* may_advise_clear, speaker_shut, peer_changed, clear_ends_soon, or far_muted by itself */
	CALL_EVENT_ADVICE = 1 << 6,
	CALL_EVENT_TROUBLE = 1 << 7, /* rx_trouble, tx_trouble or near_muted */
	CALL_EVENT_POST_QUANTUM = 1 << 8,
};

/* Those of enum call_event that show as a difference between two statuses. */
unsigned int call_events_between(const struct call_status *before, const struct call_status *now);

/* "idle", "calling", "secure", "lost" or "clear". */
const char *call_state_name(enum call_state state);

/* Returns 0 if @digits are the present peer's, -ENOTCONN if there is none, or else -ESTALE. */
int call_check_digits(const struct call_status *status, const char *digits);

#endif
