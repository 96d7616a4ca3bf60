/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What to call a helper's microphone or speaker. */
#ifndef DOV_CONTROL_DEVICE_NAME_H
#define DOV_CONTROL_DEVICE_NAME_H

#include "base/visible.h"
#include "control/words.h"

/* Its label while it is open and has one, or else the name that was chosen. A pipe's is empty. */
static inline struct words device_name(const struct control_report *report, enum stream_role role)
{
	const char *name = report->labels[role][0] ? report->labels[role] : report->devices[role];
	struct words words;

	visible_copy(words.text, sizeof(words.text), report->card == CONTROL_LINE_PIPE ? "" : name);
	return words;
}

#endif
