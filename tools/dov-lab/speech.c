// SPDX-License-Identifier: GPL-2.0-or-later
/* `speech`, `readers` and `estoi`: how calls and recordings sound. */
#include <stdio.h>

#include "call/status.h"
#include "dov-lab/command.h"
#include "lab/estoi.h"
#include "lab/quality.h"
#include "lab/readers.h"

/* Each direction then has two readers. */
#define QUICK_SECONDS 30

static struct quality call_through(const struct options *options, const char *chain, bool patient)
{
	double seconds = options->quick ? QUICK_SECONDS : QUALITY_SECONDS;

	return quality_of_call(chain, options->trial.seconds ? options->trial.seconds : seconds,
			       options->trial.seed, patient);
}

static void print_quality(const struct quality *quality)
{
	printf("secure after %.1f s, %s, ESTOI %.3f, %.2f %% lost\n", quality->secure_after,
	       quality->mode == CALL_NO_MODE ? "no mode" : mode_get(quality->mode)->name,
	       quality->estoi, quality->lost_percent);
}

static int check_targets(const struct options *options)
{
	int count = 0, failed = 0;

	for (const struct quality_target *target = quality_targets; target->chain; target++) {
		struct quality quality;
		bool held;

		if (!target->least_rate || (options->quick && !target->quick))
			continue;
		quality = call_through(options, target->chain, false);
		held = quality_holds(&quality, target);
		failed += !held;
		printf("%s %d - a call on %s reaches %d b/s and ESTOI %.2f, and loses at most %g %%: ",
		       held ? "ok" : "not ok", ++count, target->chain, target->least_rate,
		       target->least_estoi, target->most_lost_percent);
		print_quality(&quality);
	}
	printf("1..%d\n", count);
	return failed != 0;
}

int command_speech(const struct options *options)
{
	const char *chain = options->args[0];
	struct quality quality;

	if (!chain)
		return check_targets(options);
	quality = call_through(options, chain, true);
	print_quality(&quality);
	printf("without dov: ESTOI %.3f\n", quality_without_dov(chain));
	return 0;
}

int command_readers(const struct options *options)
{
	int hertz = options->trial.rate ? options->trial.rate : READERS_RATE;
	struct sound readers = readers_load(), out = sound_convert(&readers, READERS_RATE, hertz);

	sound_save(&out, hertz, options->args[0]);
	sound_free(&readers);
	sound_free(&out);
	return 0;
}

int command_estoi(const struct options *options)
{
	int hertz = options->trial.rate ? options->trial.rate : READERS_RATE;
	struct sound said = sound_load_at(options->args[0], hertz);
	struct sound heard = sound_load_at(options->args[1], hertz);

	printf("%.3f\n", estoi_delayed(&said, &heard, hertz));
	sound_free(&said);
	sound_free(&heard);
	return 0;
}
