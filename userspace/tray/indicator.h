/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The icon's place in the panel: a StatusNotifierItem, or failing that an X11 icon. */
#ifndef DOV_TRAY_INDICATOR_H
#define DOV_TRAY_INDICATOR_H

#include <libayatana-appindicator/app-indicator.h>

/* Shows @icon, from the folder @icons, with @menu. Call it once. */
AppIndicator *indicator_create(const char *icons, const char *icon, GtkMenu *menu);

#endif
