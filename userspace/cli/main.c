// SPDX-License-Identifier: GPL-2.0-or-later
/* The table of subcommands, and what holds for the whole process. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#include "base/quiet.h"
#include "base/util.h"
#include "cli/cli.h"
#include "crypto/secret.h"
#include "voice/locked.h"

/* clang-format off */
static const struct cli_command *const commands[] = {
	&cli_setup,
	&cli_run,
	&cli_pipe,
	&cli_send,
	&cli_receive,
	&cli_genkey,
	&cli_status,
	&cli_id,
	&cli_trust,
	&cli_peers,
	&cli_rename,
	&cli_forget,
	&cli_mute,
	&cli_unmute,
	&cli_clear,
	&cli_secure,
	&cli_allow,
	&cli_devices,
	&cli_use,
	&cli_move,
	&cli_doctor,
	&cli_try,
};
/* clang-format on */

static void print_usage(FILE *to)
{
	fputs("Usage: dov COMMAND [OPTION]...\n"
	      "End-to-end encrypted voice through any calling program.\n\n",
	      to);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(to, "  %-8s %s\n", commands[i]->name, commands[i]->summary);
	fputs("\n'dov COMMAND --help' describes a command, and 'man dov' all of them.\n", to);
}

static enum cli_status run_command(const char *name, int argc, char **argv)
{
	const char *names[ARRAY_SIZE(commands)];

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		names[i] = commands[i]->name;
		if (!strcmp(name, names[i]))
			return cli_dispatch(commands[i], argc, argv);
	}
	return cli_unknown(NULL, "command", name, names, ARRAY_SIZE(names));
}

static enum cli_status run(int argc, char **argv)
{
	if (argc < 2) {
		print_usage(stderr);
		return CLI_WRONG_CALL;
	}
	if (!strcmp(argv[1], "--version") || !strcmp(argv[1], "-V")) {
		puts("dov " DOV_VERSION);
		return CLI_DONE;
	}
	if (!strcmp(argv[1], "help") && argc > 2)
		return run_command(argv[2], 2, (char *[]){ argv[2], "--help", NULL });
	if (!strcmp(argv[1], "help") || !strcmp(argv[1], "--help") || !strcmp(argv[1], "-h")) {
		print_usage(stdout);
		return CLI_DONE;
	}
	return run_command(argv[1], argc - 1, argv + 1);
}

static void warn_of_swap(void)
{
	locked_on_failure(NULL);
	log_warn(
		"cannot lock memory, so keys or speech may reach swap; raise the limit (ulimit -l) to 2048");
}

static enum cli_status protect_secrets(void)
{
	const struct rlimit no_core = { 0, 0 };
	int err;

	/* The limit alone does not stop a dump that is piped to a collector. */
	if (setrlimit(RLIMIT_CORE, &no_core) || prctl(PR_SET_DUMPABLE, 0))
		return cli_fail("cannot turn off core dumps: %s", strerror(errno));
	/* Each huge page would take 2 MB for a few kB of a stack. */
	prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
	locked_on_failure(warn_of_swap);
	err = crypto_init();
	if (err == -EPERM)
		warn_of_swap();
	else if (err)
		return cli_fail(
			"libgcrypt is too old, or in FIPS mode; dov needs version 1.9 with X25519");
	return CLI_DONE;
}

int main(int argc, char **argv)
{
	enum cli_status status;

	/* A closed pipe and a file size limit become errors, with a message and a clean-up. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	quiet_libraries();

	if (protect_secrets())
		return CLI_FAILED;

	status = run(argc, argv);
	if ((fflush(stdout) || ferror(stdout)) && status == CLI_DONE)
		return cli_fail("cannot write to standard output: %s", strerror(errno));
	return status;
}
