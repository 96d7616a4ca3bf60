/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A helper's report for programs to read. dov(1) lists the fields. */
#ifndef DOV_CONTROL_JSON_H
#define DOV_CONTROL_JSON_H

#include <stdio.h>

#include "control/control.h"

/* One object on one line, in one write. */
void json_print_report(FILE *to, const struct control_report *report);

#endif
