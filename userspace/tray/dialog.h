/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The tray's questions. None holds up the display, and none reads markup in its text. */
#ifndef DOV_TRAY_DIALOG_H
#define DOV_TRAY_DIALOG_H

#include "tray/request.h"

#define QUESTION_FIELDS 2

struct answer {
	struct target target;
	const char *subject;
	char **fields; /* trimmed, and none is empty */
	bool ticked;
};

struct question {
	const char *title, *text, *more, *button;
	const char *fields[QUESTION_FIELDS]; /* the labels of those to fill in */
	const char *tick; /* that of a check box, or NULL */
	/* What it is about, to be copied into the answer. Either may be NULL. */
	const struct target *target;
	const char *subject;
	void (*answered)(const struct answer *answer); /* unless it is cancelled */
};

/* It replaces a question that is open. Enter cancels one that has no field. */
void dialog_ask(const struct question *question);

/* Each asks first, and then makes the request. */
void dialog_trust(const struct target *target);
void dialog_accept(const struct target *target);
void dialog_admit(const struct target *target);
void dialog_clear(const struct target *target);

#endif
