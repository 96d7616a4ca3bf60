/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finding the helper that a command is meant for. */
#ifndef DOV_CLI_CLIENT_H
#define DOV_CLI_CLIENT_H

#include "cli/cli.h"
#include "control/control.h"

/* The first options of each command that speaks to a helper. */
enum {
	CLIENT_OPTION_CARD,
	CLIENT_OPTION_PID,
	CLIENT_OPTION_COUNT
};
/* clang-format off */
#define CLIENT_OPTIONS \
	{ .name = "card", .value = "N", .help = "of several helpers, the one on this card" }, \
	{ .name = "pid", .value = "PID", .help = "of several helpers, this process" }
#define CLIENT_DIGITS_OPTION \
	{ .name = "digits", .value = "DIGITS", .help = "act only if these are the peer's six digits" }
/* clang-format on */

/*
 * Gives the status of the helper that the options name: without them the only one, or else the only
 * one in a call, or else the one on card 0 if none is. If no helper fits, that is CLI_DONE with a
 * pid of 0. Anything else has been explained.
 */
enum cli_status client_look(const struct cli_args *args, struct control_report *report);

/* The same, but that there is no helper is a failure too. */
enum cli_status client_find(const struct cli_args *args, struct control_report *report);

/* As control_ask(), but it closes the connection and returns 0. It explains nothing. */
int client_ask(int pid, enum control_request request, struct control_report *report);

/* Sends @order to a helper that has been found. A refusal is CLI_DONE, and not explained. */
enum cli_status client_send(int pid, const struct control_order *order,
			    struct control_report *report);

/* Takes the value of --digits, or NULL for none. Returns false after saying why. */
bool client_take_digits(struct control_order *order, const char *text);

/*
 * Where the digits that the person compared may not be those in @status, asks on the terminal and
 * binds @order to them. Without one, it says @doubt and to type @command with --digits.
 */
enum cli_status client_confirm(struct control_order *order, const struct call_status *status,
			       const char *doubt, const char *command);

/* Explains an error of control_ask(). Returns CLI_FAILED. */
enum cli_status client_fail(int pid, int err);

/* Has every helper read the list of peers again. */
void client_tell_peers_changed(void);

#endif
