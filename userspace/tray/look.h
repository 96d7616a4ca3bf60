/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the tray shows for what it knows of a helper: an icon, and words. */
#ifndef DOV_TRAY_LOOK_H
#define DOV_TRAY_LOOK_H

#include "control/words.h"

/* Of several helpers, the one whose look comes last here is shown. */
enum look {
	LOOK_NO_HELPER,
	LOOK_IDLE,
	LOOK_SECURE,
	LOOK_UNCHECKED,
	LOOK_MUTED,
	LOOK_CALLING,
	LOOK_LOST,
	LOOK_WARNING,
	LOOK_CLEAR,
	LOOKS
};

struct sight {
	int pid; /* of the helper; 0 if there is none */
	int err; /* 0, or why nothing is known: an error of control_list() or control_ask() */
	bool one_of_several;
	bool starting; /* the tray is starting a helper */
	struct control_report report; /* all zeros, which is idle, unless it is fresh */
};

enum look look_of(const struct sight *sight);
/* The icon's name, which is also its file's without ".svg". */
const char *look_icon(enum look look);

/* The state in a few words. They hold no name, so they are safe where markup is read. */
struct words look_title(const struct sight *sight);
/* Each of these is empty if there is nothing to say. */
struct words look_line(const struct sight *sight);
struct words look_peer(const struct sight *sight);
struct words look_digits(const struct sight *sight);
struct words look_keys(const struct sight *sight);
struct words look_quality(const struct sight *sight);
struct words look_advice(const struct sight *sight);

#endif
