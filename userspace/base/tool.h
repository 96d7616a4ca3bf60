/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Runs one of the desktop's own programs, with no shell and in the C locale. */
#ifndef DOV_BASE_TOOL_H
#define DOV_BASE_TOOL_H

#include <stddef.h>

/*
 * Waits for the program, for two seconds at most, and gives the start of what it printed as a
 * string. Returns 0, -ENOENT if it is not installed, -ETIMEDOUT, or -EIO if it failed.
 */
int tool_run(const char *const *argv, char *output, size_t capacity);

#endif
