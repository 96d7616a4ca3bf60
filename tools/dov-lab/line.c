// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dov-lab/command.h"
#include "lab/line.h"

static void write_out(struct sound *sound)
{
	if (fwrite(sound->samples, sizeof(int16_t), sound->count, stdout) != sound->count ||
	    fflush(stdout))
		err(1, "standard output");
	sound->count = 0;
}

/* From standard input to standard output as it comes, 10 ms at a time. */
static void filter(const struct trial *trial)
{
	struct line *line = line_create_at(trial->chain, trial->rate, trial->seed);
	struct sound in = { 0 }, out = { 0 };
	size_t block = MS_TO_SAMPLES(10, trial->rate);

	if (!line)
		exit(2);
	sound_extend(&out, 0);
	sound_extend(&in, TICKS_TO_SAMPLES(trial->offset, trial->rate));
	do {
		line_push(line, in.samples, in.count, &out);
		write_out(&out);
		in.count = 0;
		sound_extend(&in, block);
		in.count = fread(in.samples, sizeof(int16_t), block, stdin);
	} while (in.count);
	line_drain(line, &out);
	write_out(&out);
	line_destroy(line);
	sound_free(&in);
	sound_free(&out);
}

static void pass_file(const struct trial *trial, const char *from, const char *to)
{
	struct sound in = sound_load_at(from, trial->rate), out = trial_pass(trial, &in);

	sound_save(&out, trial->rate, to);
	sound_free(&in);
	sound_free(&out);
}

int command_line(const struct options *options)
{
	const char *from = options->args[1], *to = options->args[2];
	struct trial trial = options->trial;

	trial.chain = options->args[0];
	trial.offset = MAX(trial.offset, 0);
	trial.rate = trial_rate(&trial);
	if (!strcmp(from, "-") && !strcmp(to, "-"))
		filter(&trial);
	else
		pass_file(&trial, from, to);
	return 0;
}
