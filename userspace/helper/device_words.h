/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What is wrong with a sound device or the card, in words. */
#ifndef DOV_HELPER_DEVICE_WORDS_H
#define DOV_HELPER_DEVICE_WORDS_H

#include "control/words.h"
#include "sound/route.h"

/* "microphone", "speaker", "line's input" or "line's output". */
const char *words_role(enum stream_role role);

/* Why a device cannot be used, and what to do. @command is the one that should be given another. */
struct words words_device_error(const char *command, enum stream_role role, const char *name,
				int err);
/* The same for what a helper reports, which may be that its card has gone. */
struct words words_stream_error(const struct control_report *report, enum stream_role role);
/* The same for an error of card_open(). */
struct words words_card_error(int card, int err);

/* As words_warning(), for a command that finds the cause by itself. @subject may be NULL. */
struct words words_of_warning(enum warning warning, const char *subject);
/* For a microphone or speaker that takes the default's place, and for one that is muted. */
struct words words_substitute(enum stream_role role, const struct route *route);
struct words words_silent(enum stream_role role);

#endif
