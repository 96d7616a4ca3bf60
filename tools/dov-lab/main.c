// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dov-lab/command.h"
#include "lab/line.h"

#define MAX_SECONDS 36000
#define MAX_SETS 32

static const struct command {
	const char *name;
	int min_args, max_args;
	int (*run)(const struct options *options);
	const char *help;
} commands[] = {
	{ "line", 3, 3, command_line,
	  "CHAIN IN OUT [--seed N] [--offset TICKS] [--rate HZ]\n"
	  "    Pass a sound file through a line. \"-\" and NAME.raw are S16_LE at that rate." },
	{ "loss", 2, 2, command_loss,
	  "MODE CHAIN [--seconds S] [--seed N] [--offset TICKS] [--rate HZ] [--program]\n"
	  "             [--no-envelope] [--silence-every N]\n"
	  "    Measure a mode's loss in the link, or with --program through dov send and receive." },
	{ "targets", 0, 2, command_targets,
	  "[MODE|all [PART-OF-CHAIN]] [--quick] [--seconds S] [--seed N] [--program]\n"
	  "    Hold the loss against the table of targets, and print TAP." },
	{ "call", 2, 3, command_call,
	  "MODE|auto CHAIN [CHAIN-BACK] [--seconds S] [--seed N] [--delay MS] [--lag S]\n"
	  "             [--rate HZ]\n"
	  "    Have two engines call each other; the second starts --lag seconds late." },
	{ "speech", 0, 1, command_speech,
	  "[CHAIN] [--quick] [--seconds S] [--seed N]\n"
	  "    Give the mode, ESTOI and loss of a call in auto at 48 kHz. With no chain, hold them\n"
	  "    against the table of targets, and print TAP." },
	{ "score", 0, MAX_SETS, command_score,
	  "[SET...] [--seed N] [--calls N] [--jobs N] [--no-bare] [--seconds S] [--delay MS]\n"
	  "             [--lag S]\n"
	  "    Score calls in auto beside the same lines without dov. A SET is \"all\" or one family\n"
	  "    of the population, \"networks\" or some of them (\"networks:1,5\"), \"lossless\", or a\n"
	  "    CHAIN. --calls is the number for each family or line." },
	{ "readers", 1, 1, command_readers,
	  "OUT [--rate HZ]\n"
	  "    Write the speech by which calls are judged." },
	{ "estoi", 2, 2, command_estoi,
	  "SAID HEARD [--rate HZ]\n"
	  "    Give the ESTOI of a recording that follows what was said by up to two seconds." },
	{ "table", 3, 3, command_table,
	  "FOLDER PAGE NAME\n"
	  "    Put standard input into a page of the manual, as the table of that name." },
	{ "measure", 2, 2, command_measure,
	  "PART FOLDER\n"
	  "    Rewrite one part's tables and plots in the manual's FOLDER. The parts are those of\n"
	  "    `make measure` and `make bench`, in tests/lab/build.mk." },
};

static void print_help(FILE *to)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(to, "dov-lab %s %s\n", commands[i].name, commands[i].help);
	fputs("\nA CHAIN is \"clean\", or these stages with commas between them:\n", to);
	line_list_stages(to);
	fputs("STAGE@FROM-TO and STAGE@FROM- are there between those seconds only.\n"
	      "A network takes other arguments from a second on with /SECOND:K:LOSS and so on.\n",
	      to);
}

enum mode_id parse_mode(const char *name)
{
	int mode = mode_find(name);

	if (mode < 0)
		errx(2, "there is no mode \"%s\"", name);
	return mode;
}

static double parse_number(const char *name, double limit)
{
	char *end;
	double value = strtod(optarg, &end);

	if (end == optarg || *end || !(value >= 0 && value <= limit))
		errx(2, "--%s takes a number from 0 to %.0f", name, limit);
	return value;
}

static int parse_rate(void)
{
	double rate = parse_number("rate", LINE_MAX_RATE);

	if (rate != NARROW_RATE && rate != LINE_MID_RATE && rate != LINE_MAX_RATE)
		errx(2, "--rate takes %d, %d or %d", NARROW_RATE, LINE_MID_RATE, LINE_MAX_RATE);
	return (int)rate;
}

static struct options parse_options(int argc, char **argv)
{
	static const struct option known[] = {
		{ "seconds", required_argument, NULL, 't' },
		{ "seed", required_argument, NULL, 's' },
		{ "offset", required_argument, NULL, 'o' },
		{ "silence-every", required_argument, NULL, 'e' },
		{ "rate", required_argument, NULL, 'r' },
		{ "delay", required_argument, NULL, 'd' },
		{ "lag", required_argument, NULL, 'l' },
		{ "no-envelope", no_argument, NULL, 'n' },
		{ "calls", required_argument, NULL, 'c' },
		{ "jobs", required_argument, NULL, 'j' },
		{ "no-bare", no_argument, NULL, 'b' },
		{ "program", no_argument, NULL, 'p' },
		{ "quick", no_argument, NULL, 'q' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	struct options o = { .trial = { .seed = 1, .offset = TRIAL_ANY_OFFSET }, .delay_ms = 100 };
	int letter, i;

	while ((letter = getopt_long(argc, argv, "", known, &i)) != -1) {
		switch (letter) {
		case 't':
			o.trial.seconds = parse_number(known[i].name, MAX_SECONDS);
			break;
		case 's':
			o.trial.seed = (uint32_t)parse_number(known[i].name, UINT32_MAX);
			break;
		case 'o':
			o.trial.offset = (int)parse_number(known[i].name, 600 * NARROW_RATE);
			break;
		case 'e':
			o.trial.silence_every = (int)parse_number(known[i].name, 1000);
			break;
		case 'r':
			o.trial.rate = parse_rate();
			break;
		case 'd':
			o.delay_ms = parse_number(known[i].name, 5000);
			break;
		case 'l':
			o.lag = parse_number(known[i].name, MAX_SECONDS);
			break;
		case 'n':
			o.trial.no_envelope = true;
			break;
		case 'c':
			o.calls = (int)parse_number(known[i].name, 1000);
			break;
		case 'j':
			o.jobs = (int)parse_number(known[i].name, 1000);
			break;
		case 'b':
			o.no_bare = true;
			break;
		case 'p':
			o.program = true;
			break;
		case 'q':
			o.quick = true;
			break;
		case 'h':
			print_help(stdout);
			exit(0);
		default:
			exit(2);
		}
	}
	return o;
}

int main(int argc, char **argv)
{
	struct options options = parse_options(argc, argv);
	int count = argc - optind - 1;

	setlinebuf(stdout);
	for (size_t i = 0; count >= 0 && i < ARRAY_SIZE(commands); i++) {
		const struct command *command = &commands[i];

		if (strcmp(command->name, argv[optind]) != 0)
			continue;
		if (count < command->min_args || count > command->max_args)
			errx(2, "usage: dov-lab %s %s", command->name, command->help);
		options.args = argv + optind + 1;
		return command->run(&options);
	}
	print_help(stderr);
	return 2;
}
