/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The icon in the panel, and its menu. */
#ifndef DOV_TRAY_MENU_H
#define DOV_TRAY_MENU_H

#include "tray/look.h"
#include "tray/request.h"

/* @icons is the folder of the icons' files. @start is what "Start dov" does. */
void menu_create(const char *icons, void (*start)(const struct target *target));
void menu_update(const struct sight *sight);

#endif
