/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A helper's report in words, the same in the terminal, in notifications and from the doctor. */
#ifndef DOV_CONTROL_WORDS_H
#define DOV_CONTROL_WORDS_H

#include <stdio.h>

#include "control/control.h"

/* Sentences are returned by value. */
struct words {
	char text[768];
};

PRINTF_LIKE(1) struct words say(const char *format, ...);

/* The state in a few words, with the peer and the digits. */
struct words words_headline(const struct call_status *status);
/* What the person should know or do about it. It may be empty. */
struct words words_advice(const struct call_status *status);
/* The two together, on one line. */
struct words words_state(const struct call_status *status);
/* A mode's name, with a warning on a paper mode. */
struct words words_mode(int mode);
/* What a helper's line is, such as "card 0". */
struct words words_line(const struct control_report *report);
/* Why control_listen() or control_list() failed, and what to do. */
struct words words_control_error(int err);

/* One object on one line, in one write. */
void words_print_json(FILE *to, const struct control_report *report);

#endif
