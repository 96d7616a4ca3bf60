/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The folder of this user's helpers, which lasts as long as the session. */
#ifndef DOV_CONTROL_RUNTIME_H
#define DOV_CONTROL_RUNTIME_H

#include <limits.h>

/*
 * Makes the folder of sockets if need be, under /tmp if the session has none, and gives its path.
 * Returns a descriptor, -EPERM if the folder is not this user's alone, or another negative errno.
 */
int runtime_open(char path[PATH_MAX]);

#endif
