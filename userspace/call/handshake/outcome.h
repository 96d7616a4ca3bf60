/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a person is told of a handshake: its digits, or why it has not ended. */
#ifndef DOV_CALL_HANDSHAKE_OUTCOME_H
#define DOV_CALL_HANDSHAKE_OUTCOME_H

#define CALL_DIGITS 6

/* Why a call is still CALL_CALLING. The line can fake any of these. */
enum call_fault {
	CALL_FAULT_NONE,
	CALL_FAULT_NO_ANSWER, /* no hello for ten seconds: the far end may have no dov */
	CALL_FAULT_VERSION, /* the far end has another version of the protocol */
	CALL_FAULT_FAMILY, /* one end has a paper mode, the other a numbered mode or auto */
	CALL_FAULT_KEY_ONLY_HERE, /* we have a shared key, the far end has none */
	CALL_FAULT_KEY_ONLY_THERE, /* the reverse */
	CALL_FAULT_KEY_DIFFERS,
	CALL_FAULT_ABANDONED, /* handshakes keep breaking off: a very bad line, or an attack */
	CALL_FAULT_ECHO, /* our own signal comes back, and no other dov's */
};

#endif
