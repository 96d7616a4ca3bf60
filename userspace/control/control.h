/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The control socket, through which commands look at and steer a helper. Each helper has one, in a
 * folder of its user's alone, and both ends check that the other is that user. A client sends one
 * request and gets a report; one that watches gets every later report too.
 */
#ifndef DOV_CONTROL_CONTROL_H
#define DOV_CONTROL_CONTROL_H

#include <errno.h>
#include <poll.h>

#include "base/stream.h"
#include "call/status.h"
#include "control/listener.h"
#include "control/warnings.h"

/*
 * Changes with struct control_order and struct control_report, which go on the socket as they are.
 * A helper refuses any other version, and the client then says to restart it.
 */
#define CONTROL_VERSION 3

/* A request that is refused changes nothing. words_refusal() explains each refusal. */
enum control_request {
	CONTROL_STATUS,
	CONTROL_WATCH, /* a report at each change, and each second of a call */
	CONTROL_MUTE,
	CONTROL_UNMUTE,
	CONTROL_CLEAR,
	CONTROL_SECURE, /* call_accept() if there are digits, and else call_secure() */
	CONTROL_PEERS_CHANGED,
	/*
	 * As CONTROL_WATCH, with a report each CONTROL_PULSE_MS of a call that the audio thread has
	 * got through. The helper leaves to such a client the notifications that have a button.
	 */
	CONTROL_DISPLAY,
	CONTROL_LEAVE_CLEAR, /* never refused, and never accepts a peer */
	CONTROL_TRUST, /* names the peer with the digits, and accepts no change of peer */
	CONTROL_ALLOW, /* lets the programs of that name, with commas between, record this call */
	CONTROL_USE_MIC, /* the device, from now on */
	CONTROL_USE_SPEAKER,
	CONTROL_CLEAR_IF_ADVISED, /* or -ECANCELED, for an offer that the call has overtaken */
	CONTROL_REQUESTS
};

#define CONTROL_PULSE_MS 250
#define CONTROL_NAME_SIZE 256
#define CONTROL_LABEL_SIZE 96

struct control_order {
	uint8_t version; /* filled in on sending */
	uint8_t request; /* an enum control_request */
	char digits[CALL_DIGITS + 1]; /* or empty */
	char name[PEER_NAME_SIZE];
	char device[CONTROL_NAME_SIZE];
};

/* What a helper's line is, unless it is a card's number. */
#define CONTROL_LINE_PCM (-1)
#define CONTROL_LINE_PIPE (-2)

struct control_report {
	uint32_t version;
	int32_t refusal; /* of the request: 0 or a negative errno */
	char other_name[PEER_NAME_SIZE]; /* the one in the way, if CONTROL_TRUST is refused */
	uint32_t events; /* the enum call_event that caused this report */
	int32_t pid;
	int32_t card; /* its number, or CONTROL_LINE_* */
	int32_t realtime; /* whether the audio thread has that priority */
	uint32_t late_steps; /* in this call, those that missed their margin */
	int32_t errors[STREAM_ROLES]; /* why a device is away: 0 or a negative errno */
	char devices[STREAM_ROLES][CONTROL_NAME_SIZE];
	char labels[STREAM_ROLES][CONTROL_LABEL_SIZE]; /* for people, of those that are open */
	int32_t line_in_rate, line_out_rate; /* in Hz; 0 if not known */
	struct warnings warnings;
	struct call_status status;
};

/*
 * Both return 0, -EPROTONOSUPPORT for another version, or -EBADMSG.
 * Every enum and string of what they accept is safe to use.
 */
int control_parse_order(struct control_order *order, const void *bytes, size_t size);
int control_parse_report(struct control_report *report, const void *bytes, size_t size);

/* The helper's end. It never waits for a client. */

#define CONTROL_MAX_WATCHERS 24 /* and as many displays */
#define CONTROL_MAX_CLIENTS 64
#define CONTROL_POLL_FDS (LISTENER_POLL_FDS + CONTROL_MAX_CLIENTS)

/* Carries out @order, and fills in the whole report but for its version. */
typedef void (*control_fn)(void *owner, const struct control_order *order,
			   struct control_report *report);

struct control;

/* Returns 0 or a negative errno, among them those of runtime_open(). */
int control_listen(struct control **control, control_fn handle, void *owner);
/* Removes the socket. Takes NULL. */
void control_close(struct control *control);

/* Fill CONTROL_POLL_FDS entries, poll them, and then serve them. */
void control_poll_fds(const struct control *control, struct pollfd *fds);
/* Returns whether the runtime folder had lost the socket, and so perhaps its other files. */
bool control_serve(struct control *control, const struct pollfd *fds);

/* Sends @report to those that watch. One that has stopped reading gets the newest later. */
void control_publish(struct control *control, const struct control_report *report);
/* The same, to those that asked for CONTROL_DISPLAY. */
void control_pulse(struct control *control, const struct control_report *report);
bool control_has_display(const struct control *control);

/* The commands' end. */

#define CONTROL_MAX_HELPERS 256

/* Gives the processes that have a socket. Returns how many, or an error as control_listen(). */
int control_list(int *pids, int capacity);
bool control_is_listed(int pid);

/*
 * Returns the connection, for control_receive() and close(), or a negative errno: -ESRCH if that
 * helper is gone, -ETIMEDOUT if it does not answer, -EUSERS past CONTROL_MAX_WATCHERS, or an error
 * of control_parse_report().
 */
int control_send(int pid, const struct control_order *order, struct control_report *report);
/* The same for a request with no digits or name. */
int control_ask(int pid, enum control_request request, struct control_report *report);
/* Waits for a watcher's next report. Returns 0, or an error as control_ask(). */
int control_receive(int connection, struct control_report *report);

/* Of several helpers, the one with the highest rank is the one that a person means. */
static inline int control_rank(const struct control_report *report)
{
	if (report->status.state != CALL_IDLE)
		return 2;
	/* The service may be waiting for the card that another helper has. */
	return report->card == 0 && report->errors[STREAM_LINE_IN] != -EBUSY;
}

#endif
