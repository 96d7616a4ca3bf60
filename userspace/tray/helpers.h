/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Follows this user's helpers as they come and go, without ever waking one that is idle. A helper
 * in a call reports all the time, so one that falls silent is no longer believed.
 */
#ifndef DOV_TRAY_HELPERS_H
#define DOV_TRAY_HELPERS_H

#include "tray/look.h"

typedef void (*helpers_fn)(const struct sight *sight);

/* From the main loop, calls @show with the helper that most needs attention, at each change. */
void helpers_follow(helpers_fn show);

#endif
