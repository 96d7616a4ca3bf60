/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The control socket, through which commands look at and steer a helper. Each helper has one, in a
 * folder of its user's alone, and both ends check that the other is that user. A client sends one
 * request and gets a report; one that watches gets every later report too.
 */
#ifndef DOV_CONTROL_CONTROL_H
#define DOV_CONTROL_CONTROL_H

#include <poll.h>

#include "base/stream.h"
#include "call/status.h"

/* Changes with enum control_request and the meaning of struct control_report. */
#define CONTROL_VERSION 1

/* On the socket, a request is two bytes: CONTROL_VERSION and one of these. */
enum control_request {
	CONTROL_STATUS,
	CONTROL_WATCH,
	CONTROL_MUTE,
	CONTROL_UNMUTE,
	CONTROL_CLEAR,
	CONTROL_SECURE,
	CONTROL_PEERS_CHANGED,
	CONTROL_REQUESTS
};

/* What a helper's line is, unless it is a card's number. */
#define CONTROL_LINE_PCM (-1)
#define CONTROL_LINE_PIPE (-2)

#define CONTROL_NAME_SIZE 256

struct control_report {
	uint32_t version;
	int32_t refusal; /* of the request: 0 or a negative errno */
	uint32_t events; /* the enum call_event that caused this report */
	int32_t pid;
	int32_t card; /* its number, or CONTROL_LINE_* */
	int32_t realtime; /* whether the audio thread has that priority */
	uint32_t late_steps; /* in this call, those that missed their margin */
	int32_t errors[STREAM_ROLES]; /* why a device is away: 0 or a negative errno */
	char devices[STREAM_ROLES][CONTROL_NAME_SIZE];
	struct call_status status;
};

/* Returns an enum control_request, -EPROTONOSUPPORT for another version, or -EBADMSG. */
int control_parse_request(const void *bytes, size_t size);
/* Returns 0 or the same errors. Every enum and string of an accepted report is safe to use. */
int control_parse_report(struct control_report *report, const void *bytes, size_t size);

/* The helper's end. It never waits for a client. */

#define CONTROL_MAX_CLIENTS 16
#define CONTROL_POLL_FDS (1 + CONTROL_MAX_CLIENTS)

/* Carries out @request, and fills in the whole report but for its version. */
typedef void (*control_fn)(void *owner, enum control_request request,
			   struct control_report *report);

struct control;

/* Returns 0 or a negative errno, among them those of runtime_open(). */
int control_listen(struct control **control, control_fn handle, void *owner);
/* Removes the socket. Takes NULL. */
void control_close(struct control *control);

/* Fill CONTROL_POLL_FDS entries, poll them, and then serve them. */
void control_poll_fds(const struct control *control, struct pollfd *fds);
void control_serve(struct control *control, const struct pollfd *fds);

/* Sends @report to those that watch. One that has stopped reading misses it. */
void control_publish(struct control *control, const struct control_report *report);

/* The commands' end. */

/* Gives the processes that have a socket. Returns how many, or an error as control_listen(). */
int control_list(int *pids, int capacity);

/*
 * Returns the connection, for control_receive() and close(), or a negative errno: -ESRCH if that
 * helper is gone, -ETIMEDOUT if it does not answer, or an error of control_parse_report().
 */
int control_ask(int pid, enum control_request request, struct control_report *report);
/* Waits for a watcher's next report. Returns 0, or an error as control_ask(). */
int control_receive(int connection, struct control_report *report);

#endif
