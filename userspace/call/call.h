/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The engine of a two-way call: blocks of microphone and line in, blocks of speaker and line out.
 * It does no I/O, and its only clock is the count of blocks. One thread at a time may use a call.
 */
#ifndef DOV_CALL_CALL_H
#define DOV_CALL_CALL_H

#include "call/config.h"
#include "call/status.h"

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
 * Says whether the end of the calling program's call will be told, by call_set_running() or
 * call_hang_up(). At first it will not, and CALL_CLEAR then has time limits.
 */
void call_set_sees_hang_up(struct call *call, bool sees);
/*
 * The calling program's call has ended, though streams may run on. That ends CALL_CLEAR. Keys no
 * longer outlast a silence, unless frames go on to show that the call does too.
 */
void call_hang_up(struct call *call);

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

/*
 * Accepts and dismisses likewise, but only for these digits. With no change to accept, it opens the
 * microphone to a peer that trusted_only shuts out. Returns as call_check_digits().
 */
int call_accept(struct call *call, const char *digits);

/* Sounds the tone of a warning, unless the call is in CALL_IDLE. */
void call_sound_alarm(struct call *call);

/* Counts time that has passed in CALL_IDLE, with no blocks. Some rules outlive a call. */
void call_rest(struct call *call, int64_t ticks);

/*
 * Says that time has passed in a call with no blocks, as while the computer slept. After a long
 * pause the call seeks new keys, since it could not tell held-back speech from fresh.
 */
void call_note_pause(struct call *call, int64_t ticks);

/* Asks find_peer again, after the list of trusted peers has changed. */
void call_peers_changed(struct call *call);

/* What the call knows of its latest peer, and the same for a new call that takes its place. */
struct peer_memory call_peer_memory(const struct call *call);
void call_restore_peer(struct call *call, const struct peer_memory *memory);

#endif
