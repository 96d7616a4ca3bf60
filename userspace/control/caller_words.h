/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A helper's report for a person who has the tray's menu: with no command to type, no mode's name
 * and no "helper". Where the words of the terminal will do, they are used.
 */
#ifndef DOV_CONTROL_CALLER_WORDS_H
#define DOV_CONTROL_CALLER_WORDS_H

#include "control/words.h"

/* The state in a few words, with no name in them. */
const char *caller_state(const struct call_status *status);
/* What to know or do about the state. It may be empty. */
struct words caller_advice(const struct control_report *report);

/* Whether the far end does not answer, and dov advises that one may talk in the clear. */
bool caller_is_offered_clear(const struct control_report *report);

/* The rest is for notifications, and has two sentences at most. */

/* The state with the peer and the digits, and the start of the advice. */
struct words caller_headline(const struct call_status *status);
struct words caller_brief(const struct control_report *report);
struct words caller_warning(const struct warnings *warnings, enum warning warning);
/* For a device that the report has an error for. */
struct words caller_missing(const struct control_report *report, enum stream_role role);

#endif
