// SPDX-License-Identifier: GPL-2.0-or-later
/* A subcommand's options and their values, and its --help. */
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/util.h"
#include "call/call.h"
#include "cli/cli.h"

#define LABEL_SIZE 40
/* What getopt_long() returns: for an operand, and plus its position for an option or its --no-. */
#define OPERAND 1
#define GIVEN 256
#define NEGATED (GIVEN + CLI_MAX_OPTIONS)

static int count_options(const struct cli_command *command)
{
	int count = 0;

	while (count < CLI_MAX_OPTIONS && command->options[count].name)
		count++;
	return count;
}

static const char *label_of(const struct cli_option *option, char label[LABEL_SIZE])
{
	snprintf(label, LABEL_SIZE, "--%s%s%s%s", option->negatable ? "[no-]" : "", option->name,
		 option->value ? " " : "", option->value ? option->value : "");
	return label;
}

static void print_help(const struct cli_command *command)
{
	int count = count_options(command), width = 0;
	char label[LABEL_SIZE];
	bool optional = false;

	printf("Usage: dov %s", command->name);
	for (int i = 0; i < count; i++) {
		width = MAX(width, (int)strlen(label_of(&command->options[i], label)));
		if (command->options[i].required)
			printf(" %s", label);
		else
			optional = true;
	}
	printf("%s%s%s\n%s.\n", optional ? " [OPTION]..." : "", command->operands ? " " : "",
	       command->operands ? command->operands : "", command->summary);
	if (count)
		putchar('\n');
	for (int i = 0; i < count; i++)
		printf("  %-*s  %s\n", width, label_of(&command->options[i], label),
		       command->options[i].help);
	if (command->details)
		printf("\n%s\n", command->details);
}

static enum cli_status unknown_option(const struct cli_command *command, const char *word)
{
	char labels[CLI_MAX_OPTIONS][LABEL_SIZE];
	const char *choices[CLI_MAX_OPTIONS + 1];
	int count = count_options(command);

	for (int i = 0; i < count; i++)
		choices[i] = label_of(&command->options[i], labels[i]);
	choices[count] = "--help";
	return cli_unknown(command->name, "option", word, choices, count + 1);
}

struct long_options {
	struct option list[2 * CLI_MAX_OPTIONS + 2];
	char negated[CLI_MAX_OPTIONS][LABEL_SIZE];
};

static void list_options(const struct cli_command *command, struct long_options *options)
{
	struct option *next = options->list;

	*next++ = (struct option){ "help", .val = 'h' };
	for (int i = 0; i < count_options(command); i++) {
		const struct cli_option *option = &command->options[i];

		*next++ = (struct option){ option->name, option->value != NULL, .val = GIVEN + i };
		snprintf(options->negated[i], LABEL_SIZE, "no-%s", option->name);
		if (option->negatable)
			*next++ = (struct option){ options->negated[i], .val = NEGATED + i };
	}
	*next = (struct option){ 0 };
}

static enum cli_status take_option(const struct cli_command *command, int code, const char *word,
				   struct cli_args *args)
{
	const bool faulty = code == '?';
	const int id = faulty ? optopt : code;
	const struct cli_option *option =
		command->options + (unsigned int)(id - GIVEN) % CLI_MAX_OPTIONS;

	if (id < GIVEN)
		return unknown_option(command, word);
	if (!option->value && faulty)
		return cli_wrong_call("--%s takes no value", option->name);
	if (option->value && (faulty || !*optarg))
		return cli_wrong_call("--%s needs a value: --%s %s", option->name, option->name,
				      option->value);
	args->option[option - command->options] = option->value ? optarg :
						  id < NEGATED	? "on" :
								  "off";
	return CLI_DONE;
}

enum cli_status cli_dispatch(const struct cli_command *command, int argc, char **argv)
{
	struct cli_args args = { .operand = argv };
	struct long_options options;
	char label[LABEL_SIZE];
	int operands = 0, code;

	list_options(command, &options);
	opterr = 0;
	for (int at = 1; (code = getopt_long(argc, argv, "-h", options.list, NULL)) != -1;
	     at = optind) {
		if (code == 'h') {
			print_help(command);
			return CLI_DONE;
		}
		if (code == OPERAND)
			argv[operands++] = optarg;
		else if (take_option(command, code, argv[at], &args))
			return CLI_WRONG_CALL;
	}
	while (optind < argc)
		argv[operands++] = argv[optind++];
	for (int i = 0; i < count_options(command); i++)
		if (command->options[i].required && !args.option[i])
			return cli_wrong_call("%s needs %s; see 'dov %s --help'", command->name,
					      label_of(&command->options[i], label), command->name);
	if (operands > command->operand_count)
		return cli_wrong_call("%s: '%s' is one argument too many; see 'dov %s --help'",
				      command->name, argv[command->operand_count], command->name);
	argv[operands] = NULL;
	if (operands < command->operand_count - command->optional_operands)
		return cli_wrong_call("%s needs %s; see 'dov %s --help'", command->name,
				      command->operands, command->name);
	return command->run(&args);
}

bool cli_parse_mode(const char *where, const char *text, bool allow_auto, int *mode)
{
	const char *choices[MODE_COUNT + 1];
	size_t count = 0;

	*mode = mode_find(text);
	if (*mode >= 0)
		return true;
	*mode = CALL_MODE_AUTO;
	if (allow_auto && !strcasecmp(text, "auto"))
		return true;
	if (allow_auto)
		choices[count++] = "auto";
	for (int id = 0; id < MODE_COUNT; id++)
		choices[count++] = mode_get(id)->name;
	cli_unknown(where, "mode", text, choices, count);
	return false;
}

bool cli_parse_number(const char *where, const char *text, int min, int max, int *number)
{
	char *end;
	long value;

	errno = 0;
	value = strtol(text, &end, 10);
	if (errno || end == text || *end || value < min || value > max) {
		cli_wrong_call("%s: '%.100s' is not a whole number from %d to %d", where, text, min,
			       max);
		return false;
	}
	*number = (int)value;
	return true;
}

bool cli_parse_switch(const char *where, const char *text, bool *on)
{
	/* In pairs, of which the first is the one that messages name. */
	static const char *const words[] = { "on", "off", "yes", "no", "true", "false", "1", "0" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (!strcasecmp(text, words[i])) {
			*on = i % 2 == 0;
			return true;
		}
	}
	cli_unknown(where, "value", text, words, 2);
	return false;
}
