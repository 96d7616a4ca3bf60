/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The windows that the menu opens. Each shows what a command of dov prints, and acts by another. */
#ifndef DOV_TRAY_PAGES_H
#define DOV_TRAY_PAGES_H

#include "tray/request.h"

void page_sound(const struct target *target);
void page_programs(const struct target *target);
void page_contacts(const struct target *target);
void page_identity(void);
void page_checkup(const struct target *target);

#endif
