/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Runs another program, with no shell and in the C locale. */
#ifndef DOV_BASE_TOOL_H
#define DOV_BASE_TOOL_H

#include <stddef.h>
#include <sys/types.h>

#define TOOL_FILES 4

/*
 * Starts the program with @files as its descriptors 0 to 3, where -1 stands for /dev/null. Returns
 * 0, -ENOENT if it is not installed, or another negative errno.
 */
int tool_start(const char *const *argv, const int files[TOOL_FILES], pid_t *pid);

/*
 * Waits for the program, for so many @seconds at most, and gives the start of what it printed as a
 * string. Returns 0, -ENOENT if it is not installed, -ETIMEDOUT, or -EIO if it failed.
 */
int tool_run(const char *const *argv, int seconds, char *output, size_t capacity);

#endif
