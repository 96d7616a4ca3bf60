/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The engine of a two-way call: blocks of microphone and line in, blocks of speaker and line out.
 * It does no I/O, and its only clock is the count of blocks. One thread at a time may use a call.
 */
#ifndef DOV_CALL_CALL_H
#define DOV_CALL_CALL_H

#include "call/config.h"
#include "call/status.h"

/* What changed in the status. */
enum call_event {
	CALL_EVENT_STATE = 1 << 0,
	CALL_EVENT_MODE = 1 << 1, /* tx_mode or rx_mode */
	CALL_EVENT_DIGITS = 1 << 2, /* a handshake ended: always show the digits and the peer */
	CALL_EVENT_PEER_CHANGED = 1 << 3, /* with DIGITS: not the peer of the handshake before */
	CALL_EVENT_FAULT = 1 << 4, /* a new fault, other than CALL_FAULT_NONE */
	CALL_EVENT_MIC = 1 << 5,
	CALL_EVENT_ADVICE = 1 << 6, /* may_advise_clear, speaker_shut or peer_changed */
	CALL_EVENT_TROUBLE = 1 << 7, /* rx_trouble or tx_trouble */
};

struct call;

/* Needs crypto_init(). Returns NULL when out of memory. The call starts in CALL_IDLE. */
struct call *call_create(const struct call_config *config);
/* Wipes every key. Takes NULL. */
void call_destroy(struct call *call);

/*
 * Says whether either stream of the card runs. A start leaves CALL_IDLE at once. After a stop, go
 * on calling call_process(), with zeros for the line, until the state is CALL_IDLE: then it need
 * not be called until the next start.
 */
void call_set_running(struct call *call, bool running);

/*
 * The rates of the line that we hear and of the one that we send: each NARROW_RATE, as at first,
 * LINE_MID_RATE or LINE_MAX_RATE. They may change at any block, and the call keeps its keys.
 */
void call_set_line_rates(struct call *call, int in_rate, int out_rate);

/* How long the devices say that sound takes from call_process() to the speaker and back. */
void call_set_echo_delay(struct call *call, int ms);

/* Takes and gives a block in each of four separate arrays, each at its own rate. */
void call_process(struct call *call, const int16_t *mic, const int16_t *line_in, int16_t *speaker,
		  int16_t *line_out);

/* Returns the set of enum call_event since it was last asked. Ask after each block or command. */
unsigned int call_take_events(struct call *call);
void call_get_status(const struct call *call, struct call_status *status);

/* Sends silence in the microphone's place, in this call and later ones, until it is undone. */
void call_mute(struct call *call, bool mute);

/* Erases the call's keys and talks in the clear. Returns 0, or -ENOTCONN if no stream runs. */
int call_clear(struct call *call);

/*
 * Leaves CALL_CLEAR for a new handshake, or else accepts a changed peer and dismisses the warning
 * of grinding. Returns 0, or changes nothing and returns -ENOTUNIQ for accept_needs_digits.
 */
int call_secure(struct call *call);

/* Accepts and dismisses likewise, but only for these digits. Returns as call_check_digits(). */
int call_accept(struct call *call, const char *digits);

/* Sounds the tone of a warning, unless the call is in CALL_IDLE. */
void call_sound_alarm(struct call *call);

/* Counts time that has passed in CALL_IDLE, with no blocks. Some rules outlive a call. */
void call_rest(struct call *call, int64_t ticks);

/* Asks find_peer again, after the list of trusted peers has changed. */
void call_peers_changed(struct call *call);

#endif
