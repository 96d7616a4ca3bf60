// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "lab/cli/command.h"

int command_line(const struct options *options)
{
	struct trial trial = options->trial;
	struct sound in = sound_load(options->args[1]), out;

	trial.chain = options->args[0];
	trial.offset = MAX(trial.offset, 0);
	out = trial_pass(&trial, &in);
	sound_save(&out, NARROW_RATE, options->args[2]);
	sound_free(&in);
	sound_free(&out);
	return 0;
}
