/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A helper's listening socket in the runtime folder. If either is removed, it comes back. */
#ifndef DOV_CONTROL_LISTENER_H
#define DOV_CONTROL_LISTENER_H

#include <poll.h>
#include <stdbool.h>
#include <sys/types.h>

#define LISTENER_POLL_FDS 3

/* The fields are private. */
struct listener {
	int folder, socket;
	int watch, timer; /* an inotify and a timerfd */
	ino_t inode; /* of the socket's file */
};

/* Returns 0 or a negative errno, among them those of runtime_open(). Close it either way. */
int listener_open(struct listener *listener);
/* Removes the socket. */
void listener_close(struct listener *listener);

/* Fill LISTENER_POLL_FDS entries, poll them, and then give them to the other two. */
void listener_poll_fds(const struct listener *listener, struct pollfd *fds);
/* Returns a connection from this user, or -1. */
int listener_accept(const struct listener *listener, const struct pollfd *fds);
/* Returns whether the socket had been removed, and is back now. */
bool listener_maintain(struct listener *listener, const struct pollfd *fds);

#endif
