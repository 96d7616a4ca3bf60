/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The folder of this user's helpers' sockets, which lasts as long as the session. */
#ifndef DOV_CONTROL_RUNTIME_H
#define DOV_CONTROL_RUNTIME_H

#include <limits.h>
#include <stdbool.h>
#include <sys/socket.h>
#include <sys/un.h>

#define RUNTIME_SOCKET_PREFIX "helper-"

struct socket_name {
	char text[32];
};

/*
 * Makes the folder of sockets if need be, under /tmp if the session has none, and gives its path.
 * Returns a descriptor, -EPERM if the folder is not this user's alone, or another negative errno.
 */
int runtime_open(char path[PATH_MAX]);

/* Of that process's socket, in the folder. */
struct socket_name runtime_socket_name(int pid);
/* Of @name in the folder, as runtime_open() gave it. */
struct sockaddr_un runtime_address(int folder, const char *path, const char *name);
/* Whether the other end of @connection is this user. */
bool runtime_is_our_user(int connection);

#endif
