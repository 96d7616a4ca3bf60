// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <glob.h>
#include <math.h>

#include "lab/readers.h"
#include "lab/support.h"

/* The usual level of speech in tests of telephones. */
#define LEVEL_DBFS (-26)
/* Of each, so that none counts for more than the others. */
#define MAX_SECONDS 10

/* From asterisk-core-sounds-en-g722, pocketsphinx-testdata and alsa-utils. */
static const char *const patterns[] = {
	SPEECH_FOLDER "/woman16.wav",
	"/usr/share/pocketsphinx/test/data/librivox/*.wav",
	"/usr/share/sounds/alsa/[FRS]*.wav",
	"/usr/share/pocketsphinx/test/data/cards/*.wav",
};

static struct sound load_reader(const char *pattern)
{
	struct sound reader = { 0 };
	glob_t found;

	if (glob(pattern, 0, NULL, &found))
		errx(1, "there is no %s; `make test` installs it", pattern);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		struct sound file = sound_load_at(found.gl_pathv[i], READERS_RATE);

		sound_append(&reader, file.samples, file.count);
		sound_free(&file);
	}
	globfree(&found);
	reader.count = MIN(reader.count, MAX_SECONDS * READERS_RATE);
	return reader;
}

struct sound readers_load(void)
{
	struct sound all = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(patterns); i++) {
		struct sound reader = load_reader(patterns[i]);
		int16_t *out = sound_extend(&all, reader.count);
		double energy = 0, gain;

		for (size_t n = 0; n < reader.count; n++)
			energy += reader.samples[n] * reader.samples[n];
		gain = FULL_SCALE * pow(10, LEVEL_DBFS / 20.0) /
		       sqrt(energy / (double)reader.count);
		for (size_t n = 0; n < reader.count; n++)
			out[n] = sound_round(reader.samples[n] * gain);
		sound_free(&reader);
	}
	return all;
}
