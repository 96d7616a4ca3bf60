/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The tray's notifications. They are sent without waiting for the desktop. */
#ifndef DOV_TRAY_NOTICE_H
#define DOV_TRAY_NOTICE_H

#include <gio/gio.h>

#include "tray/look.h"

/* Call before @application is run. */
void notice_init(GApplication *application);

/*
 * Offers "the digits match" once for each set of digits that is still to be compared, and "talk in
 * the clear" where dov may advise it. It takes an offer away as soon as that is no longer true.
 */
void notice_update(const struct sight *sight);

void notice_started(void);
void notice_not_started(const char *why);

#endif
