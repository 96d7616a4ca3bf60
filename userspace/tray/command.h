/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Runs a command of the dov that lies beside the tray, with no shell and without waiting for it. */
#ifndef DOV_TRAY_COMMAND_H
#define DOV_TRAY_COMMAND_H

#include <gio/gio.h>
#include <stdbool.h>

/* Its strings are valid UTF-8, and last until the callback returns. */
struct outcome {
	bool done; /* the exit status was 0 */
	bool stopped; /* by a signal */
	char **rows; /* the lines of its output */
	char **remarks; /* those of its standard error, as sentences */
	const char *said; /* the remarks in one text */
};

typedef void (*command_fn)(const struct outcome *outcome);

/* Returns the process, which lasts until @then is called, or NULL if that has already happened. */
GSubprocess *command_run(command_fn then, const char *const *arguments);
#define COMMAND(then, ...) command_run(then, (const char *const[]){ __VA_ARGS__, NULL })

#endif
