/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The tray's windows. None holds up the display, and none reads markup in its text. */
#ifndef DOV_TRAY_DIALOG_H
#define DOV_TRAY_DIALOG_H

#include "tray/request.h"

/* Each asks first, and then makes the request. A new question replaces one that is open. */
void dialog_trust(const struct target *target);
void dialog_accept(const struct target *target);
void dialog_admit(const struct target *target);
void dialog_clear(const struct target *target);

#endif
