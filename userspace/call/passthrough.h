/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Lets the far end's ordinary sound reach the speaker during the handshake, but no modem signal. It
 * holds the sound back for as long as the link may need to recognise a signal.
 */
#ifndef DOV_CALL_PASSTHROUGH_H
#define DOV_CALL_PASSTHROUGH_H

#include "call/limits.h"

/* The fields are private. */
struct passthrough {
	int16_t held[PASS_THROUGH_DELAY / CALL_BLOCK_TICKS][CALL_BLOCK(CALL_VOICE_RATE)];
	unsigned int oldest;
	int shut_for; /* blocks */
	int signal_for; /* blocks, since it was last open */
};

/* Drops what is held. @signal says that the far end was sending one a moment ago. */
void passthrough_reset(struct passthrough *pass, bool signal);

/*
 * Works on a block in place. With @signal, neither this block nor those being held are ever heard.
 */
void passthrough_process(struct passthrough *pass, int16_t *block, int count, bool signal);

#endif
