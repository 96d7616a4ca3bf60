// SPDX-License-Identifier: GPL-2.0-or-later
/* `speech`, `readers` and `estoi`: how calls and recordings sound. */
#include <stdio.h>

#include "call/status.h"
#include "dov-lab/command.h"
#include "lab/estoi.h"
#include "lab/quality.h"
#include "lab/readers.h"

static void print_quality(const struct quality *quality)
{
	printf("secure after %.1f s, %s, ESTOI %.3f, %.2f %% lost\n", quality->secure_after,
	       quality->mode == CALL_NO_MODE ? "no mode" : mode_get(quality->mode)->name,
	       quality->estoi, quality->lost_percent);
}

static int check_targets(const struct options *options)
{
	int count = 0, failed = 0;
	double fall = 0;
	bool held;

	for (const struct quality_target *target = quality_targets; target->chain; target++) {
		struct quality quality;

		if (options->quick && !target->quick)
			continue;
		quality = quality_of_line(target);
		held = quality_holds(&quality, target);
		failed += !held;
		fall += target->estoi - quality.estoi;
		printf("%s %d - a call on %s sounds about as the release's, %.2f: ",
		       held ? "ok" : "not ok", ++count, target->chain, target->estoi);
		print_quality(&quality);
	}
	held = fall / count <= QUALITY_MOST_MEAN_FALL;
	printf("%s %d - so does their mean: %+.3f\n1..%d\n", held ? "ok" : "not ok", count + 1,
	       -fall / count, count + 1);
	return failed || !held;
}

int command_speech(const struct options *options)
{
	const char *chain = options->args[0];
	const double seconds = options->trial.seconds;
	struct quality quality;

	if (!chain)
		return check_targets(options);
	quality = quality_of_call(chain, seconds ? seconds : QUALITY_SECONDS, options->trial.seed);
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
