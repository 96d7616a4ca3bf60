/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Asks a helper to act, without holding up the display. A failure is told in a window. */
#ifndef DOV_TRAY_REQUEST_H
#define DOV_TRAY_REQUEST_H

#include "control/control.h"

/* What was on show when the person chose to act: the action applies to nothing else. */
struct target {
	int pid;
	bool in_call;
	char digits[CALL_DIGITS + 1];
	char silenced[WARNING_SUBJECT_SIZE]; /* the recorders */
};

/* Each returns at once. They reach the helpers in the order in which they were made. */
void request_mute(const struct target *target);
void request_unmute(const struct target *target);
void request_clear(const struct target *target);
void request_clear_if_advised(const struct target *target);
void request_leave_clear(const struct target *target);
void request_allow(const struct target *target);
void request_accept(const struct target *target);
void request_trust(const struct target *target, const char *name);

#endif
