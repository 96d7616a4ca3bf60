/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What `dov run` and `dov pipe` share: the engine with its keys and peers, and the control socket.
 *
 * One thread steps the engine. It leaves its reports in a queue, and so never waits for a log or a
 * client. Another, or the same between steps, serves the queue and the socket.
 */
#ifndef DOV_HELPER_HELPER_H
#define DOV_HELPER_HELPER_H

#include "call/call.h"
#include "helper/announce.h"
#include "helper/config.h"

struct helper;

/* A block of each stream. The person's are at the config's voice_rate. */
struct helper_blocks {
	int line_in_rate, line_out_rate; /* as for call_set_line_rates(), or 0 for no change */
	int echo_delay_ms; /* as for call_set_echo_delay() */
	bool rechosen; /* given back: helper_get_device() has a new answer */
	int16_t mic[CALL_BLOCK(CALL_VOICE_RATE)], speaker[CALL_BLOCK(CALL_VOICE_RATE)];
	int16_t line_in[CALL_BLOCK(LINE_MAX_RATE)], line_out[CALL_BLOCK(LINE_MAX_RATE)];
};

/* Returns NULL after saying why. Only a pipe goes on without a control socket. */
struct helper *helper_create(const struct config *config, struct announcer *announcer);
/* Takes NULL. */
void helper_destroy(struct helper *helper);

/*
 * A mute and the latest peer outlive a helper. This says that its call is over for certain, and
 * takes back a mute that was asked of this very helper.
 */
void helper_finish(struct helper *helper);

#define HELPER_MAX_OWN_FDS 4

/*
 * Serves reports and clients until one of @fds is ready, as poll(2) gives it. With a @count of 0,
 * it serves what is waiting and returns.
 */
void helper_serve(struct helper *helper, struct pollfd *fds, int count);

/* Carries out an order as if it had come over the socket. For the thread that serves. */
void helper_obey(void *helper, const struct control_order *order, struct control_report *report);

/* Carries out CONTROL_ALLOW, and returns 0 or a negative errno. It must not call the helper. */
typedef int (*helper_allow_fn)(void *owner, const char *names);
/* For the thread that serves. With NULL, as at first, that order is refused. */
void helper_set_allow(struct helper *helper, helper_allow_fn allow, void *owner);

/* The rest is for any thread. None of it waits or allocates. */

/* @running is as for call_set_running(). Gives the status after the step. */
void helper_step(struct helper *helper, bool running, struct helper_blocks *blocks,
		 struct call_status *status);

/* Who is behind the streams of a card. */
enum caller {
	CALLER_PRESENT, /* a program, whose hanging up will be told; so it is at first */
	CALLER_NONE, /* only a sound server, so that there is no call */
	CALLER_UNSEEN, /* perhaps a sound server that cannot be watched */
};

void helper_note_caller(struct helper *helper, enum caller caller);
/* As call_hang_up(): a program's recording from the card has ended. */
void helper_note_hang_up(struct helper *helper);
/* As call_note_pause(), in nanoseconds. */
void helper_note_pause(struct helper *helper, int64_t ns);

/* As the `changed` of a struct device_config. */
void helper_note_device(void *helper, enum stream_role role, int err);
/* As its `chosen`. */
void helper_get_device(void *helper, enum stream_role role, char *name, size_t size);
/* What people call the device that is open. It may be empty, or any bytes. */
void helper_note_label(struct helper *helper, enum stream_role role, const char *label);
void helper_note_late_step(struct helper *helper);
void helper_note_realtime(struct helper *helper);

/*
 * As warnings_set(); a warning holds until it is dropped, in CALL_IDLE too. It is shown at once,
 * and a grave one sounds the alarm once a dov has been heard. To say the same again costs nothing.
 */
void helper_warn(struct helper *helper, enum warning warning, bool raised, const char *subject);

void helper_get_report(struct helper *helper, struct control_report *report);

#endif
