/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the subcommands share: how they are described and parsed, and how they speak to the user. */
#ifndef DOV_CLI_CLI_H
#define DOV_CLI_CLI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "helper/log.h"

enum cli_status {
	CLI_DONE = 0,
	CLI_FAILED = 1, /* or incomplete */
	CLI_WRONG_CALL = 2,
};

#define CLI_MAX_OPTIONS 20

struct cli_option {
	const char *name; /* without the dashes */
	const char *value; /* what --help calls its value; NULL for a switch */
	const char *help;
	bool required;
	bool negatable; /* a switch that --no-NAME sets to "off" */
};

struct cli_args {
	/* By position in the command's options: NULL when not given, and "on" for a switch. */
	const char *option[CLI_MAX_OPTIONS];
	char **operand; /* NULL follows the last */
};

struct cli_command {
	const char *name;
	const char *summary; /* one line */
	const char *details; /* lines of at most 80 columns for its --help, or NULL */
	struct cli_option options[CLI_MAX_OPTIONS];
	const char *operands; /* as --help shows them, or NULL */
	int operand_count, optional_operands; /* the second counts the last of them */
	enum cli_status (*run)(const struct cli_args *args);
};

/* Parses what follows the command's name, answers --help and wrong calls, and else runs it. */
enum cli_status cli_dispatch(const struct cli_command *command, int argc, char **argv);

/* As log_error(), and returns CLI_FAILED. */
PRINTF_LIKE(1) enum cli_status cli_fail(const char *format, ...);
/* The same, and returns CLI_WRONG_CALL. */
PRINTF_LIKE(1) enum cli_status cli_wrong_call(const char *format, ...);

/*
 * Says that @word is no @what ("command", "mode") and lists @choices. @where, unless NULL, is the
 * place in a file. Returns CLI_WRONG_CALL.
 */
enum cli_status cli_unknown(const char *where, const char *what, const char *word,
			    const char *const *choices, size_t count);

/* The largest value of --silence. */
#define CLI_MAX_SILENCE_EVERY 1000

/*
 * These return false after saying what is wrong with @text: the caller gives CLI_WRONG_CALL.
 * @where names the option ("--parity") or the place in a file. "auto" is CALL_MODE_AUTO.
 */
bool cli_parse_mode(const char *where, const char *text, bool allow_auto, int *mode);
bool cli_parse_number(const char *where, const char *text, int min, int max, int *number);
bool cli_parse_switch(const char *where, const char *text, bool *on);

extern const struct cli_command cli_setup, cli_run, cli_pipe, cli_send, cli_receive, cli_genkey,
	cli_status, cli_id, cli_trust, cli_rename, cli_peers, cli_forget, cli_mute, cli_unmute,
	cli_clear, cli_secure, cli_allow, cli_devices, cli_use, cli_move, cli_doctor, cli_try;

#endif
