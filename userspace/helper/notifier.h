/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Desktop notifications through notify-send, on a thread of their own since a desktop can hang. */
#ifndef DOV_HELPER_NOTIFIER_H
#define DOV_HELPER_NOTIFIER_H

#include "control/words.h"

struct notification {
	struct words title, body;
	bool urgent; /* it stays on the screen */
	bool of_state; /* it replaces the last of this kind, so that no stale "secure" lingers */
};

struct notifier;

/* Returns NULL when out of memory or threads. */
struct notifier *notifier_create(void);
/* Shows what is still waiting first. Takes NULL. */
void notifier_destroy(struct notifier *notifier);

/* Never waits. Does nothing if @notifier is NULL. */
void notifier_show(struct notifier *notifier, const struct notification *notification);

#endif
