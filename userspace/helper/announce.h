/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tells the person what has changed in a call, on standard error and on the desktop. */
#ifndef DOV_HELPER_ANNOUNCE_H
#define DOV_HELPER_ANNOUNCE_H

#include "helper/notifier.h"

/* All zeros is a fresh one that speaks in words, on standard error alone. */
struct announcer {
	bool json;
	struct notifier *notifier; /* or NULL */
	bool has_display; /* a tray, which has a menu and sends what has a button */
	bool state_stays; /* the last notification of the state was urgent, and so is still shown */
	struct control_report last;
	unsigned int troubles_told; /* on the desktop, in this call */
	bool modes_changed; /* and not yet announced */
};

void announce(struct announcer *announcer, const struct control_report *report);

#endif
