/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a call tells of itself. Nothing here is secret. */
#ifndef DOV_CALL_STATUS_H
#define DOV_CALL_STATUS_H

#include "base/util.h"
#include "call/handshake/outcome.h"
#include "call/line/report.h"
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

/* Unless it is open, silence takes the microphone's place. The first reason that holds is given. */
enum call_mic {
	CALL_MIC_OPEN,
	CALL_MIC_PEER_CHANGED, /* until call_secure() */
	CALL_MIC_UNTRUSTED, /* trusted_only is set, and the peer has no name */
	CALL_MIC_MUTED,
};

struct call_status {
	uint64_t samples; /* processed since call_create() */
	enum call_state state;
	enum call_fault fault;
	enum call_mic mic;
	bool muted; /* by call_mute(), whatever else holds the microphone shut */
	/* The next five are empty, zero or CALL_NO_MODE except in CALL_SECURE and CALL_LOST. */
	char sas[CALL_DIGITS + 1]; /* the digits to read aloud */
	char peer[PEER_NAME_SIZE]; /* empty for an unknown peer */
	struct key peer_key; /* public */
	int tx_mode; /* an enum mode_id */
	int rx_mode; /* of the latest frame; CALL_NO_MODE before the first */
	/* Speech frames since the call last left CALL_IDLE. */
	uint64_t frames_ok;
	uint64_t frames_lost;
	struct call_line line;

	bool dov_heard; /* at the far end, since the call last left CALL_IDLE */
	bool may_advise_clear; /* unless this is set, no words may suggest call_clear() */
	bool speaker_shut; /* in CALL_CALLING: to the bare line, since a secure call was lost */
	bool peer_changed; /* in this call, and the new one has not been accepted */
	/* The digits that the person compared may have been those of another peer. */
	bool trust_needs_digits;
	bool accept_needs_digits;
	/* Warnings. */
	bool grinding; /* so many handshakes failed that someone may be trying for digits */
	bool needlessly_clear; /* in CALL_CLEAR, a dov has called */
};

/* "idle", "calling", "secure", "lost" or "clear". */
const char *call_state_name(enum call_state state);

/* Returns 0 if @digits are the present peer's, -ENOTCONN if there is none, or else -ESTALE. */
int call_check_digits(const struct call_status *status, const char *digits);

#endif
