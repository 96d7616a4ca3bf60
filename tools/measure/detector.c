// SPDX-License-Identifier: GPL-2.0-or-later
/* Ways to keep a line's voice detector open, compared on paper-low. */
#include <stdlib.h>

#include "base/util.h"
#include "measure/measure.h"
#include "measure/tones.h"
#include "measure/page.h"
#include "lab/targets.h"
#include "modem/narrow/codebook.h"

/* paper-low's frame, in symbols, and the errors that RS(28,20) corrects without guesses. */
#define FRAME 32
#define HEADER 4
#define CORRECTABLE 4
#define PERIOD 20
#define FRAMES (TARGET_SECONDS * NARROW_RATE / (FRAME * PERIOD))
/* The envelope and the bands both change after so many frames. */
#define TURN 2

static const struct method {
	const char *name;
	int silence_every;
	bool envelope;
	bool bands;
} methods[] = {
	{ .name = "nothing" },
	{ "envelope", .envelope = true },
	{ "every 16th silent", .silence_every = 16 },
	{ "every 4th silent", .silence_every = 4 },
	{ "alternating bands", .bands = true },
};

static const struct tones *tones_of(const struct method *method, int frame)
{
	static const struct tones whole = { PERIOD, 400, 400, 8 };
	static const struct tones bands[] = { { PERIOD, 400, 400, 4 }, { PERIOD, 2000, 400, 4 } };

	return method->bands ? &bands[frame / TURN % 2] : &whole;
}

static double gain_of(const struct method *method, int frame)
{
	if (method->silence_every && (frame + 1) % method->silence_every == 0)
		return 0;
	return method->envelope && frame / TURN % 2 ? 0.5 : 1;
}

/* By the lab's own receiver, the only one that knows the bands. */
static double model_loss(const struct method *method, const char *chain)
{
	struct codebook_words book =
		method->bands ? tones_codebook(4, CODEBOOK_64) : tones_mode_codebook(CODEBOOK_64);
	struct symbol *symbols = tones_draw(&book, FRAMES * FRAME);
	struct sound sent = { 0 }, received;
	int lost = 0;

	for (int i = 0; i < FRAMES * FRAME; i++)
		tones_send(tones_of(method, i / FRAME), symbols[i].word, gain_of(method, i / FRAME),
			   &sent);
	received = tones_carry(chain, &sent);
	for (int i = 0; i < FRAMES * FRAME; i++)
		tones_receive(tones_of(method, i / FRAME), received.samples + i * PERIOD,
			      &symbols[i]);
	for (int frame = 0; frame < FRAMES; frame++) {
		const struct tones *tones = tones_of(method, frame);
		/* It is trained on the frames of this turn, with their words known. */
		struct estimate estimate =
			tones_train(tones, symbols + frame / TURN * TURN * FRAME, TURN * FRAME);

		lost += !gain_of(method, frame) ||
			tones_count_errors(tones, &book, &estimate,
					   symbols + frame * FRAME + HEADER,
					   FRAME - HEADER) > CORRECTABLE;
	}
	sound_free(&sent);
	sound_free(&received);
	free(symbols);
	free(book.words);
	return 100.0 * lost / (int)FRAMES;
}

static double link_loss(const struct method *method, const char *chain)
{
	return loss_percent(trial_link(&(struct trial){ MODE_PAPER_LOW, chain, TARGET_SECONDS, 1, 0,
							.no_envelope = !method->envelope,
							.silence_every = method->silence_every }));
}

void measure_detector(const char *folder)
{
	static const char *const lines[] = {
		"amr:12.2", "amrdtx:12.2", "amrdtx:7.95", "speex:11", "signal",
	};
	struct table table;

	table_open(&table);
	fputs("| line |", table.file);
	for (size_t i = 0; i < ARRAY_SIZE(methods); i++)
		fprintf(table.file, " %s |", methods[i].name);
	fputc('\n', table.file);
	table_rule(&table, 1 + ARRAY_SIZE(methods));
	for (size_t line = 0; line < ARRAY_SIZE(lines); line++) {
		fprintf(table.file, "| `%s` |", lines[line]);
		for (size_t i = 0; i < ARRAY_SIZE(methods); i++) {
			if (!methods[i].bands)
				fprintf(table.file, " %.1f", link_loss(&methods[i], lines[line]));
			fprintf(table.file, " (%.1f) |", model_loss(&methods[i], lines[line]));
		}
		fputc('\n', table.file);
	}
	table_close(&table, folder, "measurements.md", "detector");
}
