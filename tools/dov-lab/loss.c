// SPDX-License-Identifier: GPL-2.0-or-later
/* `loss` and `targets`: one trial, and the whole table of them. */
#include <err.h>
#include <stdio.h>
#include <string.h>

#include "dov-lab/command.h"
#include "lab/targets.h"

static struct loss run(bool program, const struct trial *trial)
{
	return program ? trial_program(trial) : trial_link(trial);
}

static void print_loss(bool program, const struct trial *trial, struct loss loss)
{
	printf("%.2f %% lost (%ld of %ld %s), %ld wrong, offset %d", loss_percent(loss), loss.lost,
	       loss.sent, program ? "bytes" : "frames", loss.wrong, trial_offset(trial));
	if (loss.guesses)
		printf(", %.0f guesses/s", (double)loss.guesses / trial->seconds);
	putchar('\n');
}

int command_loss(const struct options *options)
{
	struct trial trial = options->trial;

	if (options->program && (trial.no_envelope || trial.silence_every))
		errx(2, "--no-envelope and --silence-every do not go with --program");
	trial.mode = parse_mode(options->args[0]);
	trial.chain = options->args[1];
	if (trial_rate(&trial) < mode_get(trial.mode)->least_rate)
		errx(2, "the mode %s needs a --rate of %d", options->args[0],
		     mode_get(trial.mode)->least_rate);
	if (!trial.seconds)
		trial.seconds = TARGET_SECONDS;
	print_loss(options->program, &trial, run(options->program, &trial));
	return 0;
}

static bool is_chosen(const struct options *options, const struct target *target)
{
	const char *mode = options->args[0], *part = mode ? options->args[1] : NULL;

	return (!options->quick || target->quick & MODE_BIT(target->mode)) &&
	       (!mode || !strcmp(mode, "all") || parse_mode(mode) == target->mode) &&
	       (!part || strstr(target->chain, part));
}

static bool check_target(const struct options *options, size_t row, int number)
{
	struct target target = target_get(row);
	const struct mode *mode = mode_get(target.mode);
	struct trial trial = target_trial(row, options->trial.seed);
	bool program = options->program || target.in_message;
	struct loss loss;
	double limit;
	bool held;

	if (options->trial.seconds)
		trial.seconds = options->trial.seconds;
	else if (options->quick)
		trial.seconds = TARGET_SHORT_SECONDS;
	trial.offset = options->trial.offset;
	loss = run(program, &trial);
	limit = target_limit(&target, &trial);
	held = loss_percent(loss) <= limit && (mode->paper || !loss.wrong);
	printf("%s %d - %s on %s loses at most %.3g %%: ", held ? "ok" : "not ok", number,
	       mode->name, target.chain, limit);
	print_loss(program, &trial, loss);
	if (!held)
		printf("# dov-lab loss %s %s --seconds %g --seed %u --offset %d%s\n", mode->name,
		       trial.chain, trial.seconds, trial.seed, trial_offset(&trial),
		       program ? " --program" : "");
	return held;
}

int command_targets(const struct options *options)
{
	int count = 0, failed = 0;

	for (size_t row = 0; row < target_count(); row++) {
		struct target target = target_get(row);

		if (is_chosen(options, &target))
			failed += !check_target(options, row, ++count);
	}
	if (!count)
		errx(2, "no target has that mode and line");
	printf("1..%d\n", count);
	return failed != 0;
}
