/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Turns what a command says into what the tray shows: its fixes become items of the menu. */
#ifndef DOV_TRAY_REPHRASE_H
#define DOV_TRAY_REPHRASE_H

#include "control/words.h"

/* A command stays only where the tray cannot do the same, as when it takes an administrator. */
struct words rephrase(const char *text);

#endif
