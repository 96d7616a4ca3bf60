// SPDX-License-Identifier: GPL-2.0-or-later
/* The paper's symbol error rates, against the size of the codebook. */
#include <stdlib.h>

#include "base/util.h"
#include "measure/measure.h"
#include "measure/plot.h"
#include "measure/tones.h"
#include "measure/page.h"
#include "modem/narrow/codebook.h"

#define TRAINING_SECONDS 4
#define PLOT_SYMBOLS 20000
#define TABLE_SYMBOLS 100000
#define FEWEST_BITS 4

static const char *const lines[] = { PAPER_LINES, "opus:24" };
#define LINES ((int)ARRAY_SIZE(lines))

static const struct tones fast = { 20, 400, 400, 8 };
static const struct tones slow = { 40, 600, 200, 10 };

struct error_rates {
	double trained, untrained;
};

static struct error_rates find_rates(const struct tones *tones, const struct codebook_words *book,
				     const char *chain, int count)
{
	int second = NARROW_RATE / tones->period, training = TRAINING_SECONDS * second;
	struct symbol *symbols = tones_draw(book, training + count), *rest = symbols + training;
	struct error_rates rates = { 0 };

	tones_pass(tones, chain, symbols, training + count);
	for (int at = 0; at < count; at += second) {
		struct estimate estimate = tones_train(tones, symbols + at, training);

		rates.trained += tones_count_errors(tones, book, &estimate, rest + at,
						    MIN(second, count - at));
	}
	rates.trained /= count;
	rates.untrained = (double)tones_count_errors(tones, book, NULL, rest, count) / count;
	free(symbols);
	return rates;
}

static void plot_rates(struct plot *plot, const char *title, const struct tones *tones,
		       int most_bits)
{
	double kbps = NARROW_RATE / 1000.0 / tones->period; /* for each bit of a symbol */
	struct curve trained[LINES], untrained[LINES];

	for (int line = 0; line < LINES; line++) {
		trained[line] = (struct curve){ .colour = line };
		untrained[line] = (struct curve){ line, .dashed = true };
	}
	for (int bits = FEWEST_BITS; bits <= most_bits; bits++) {
		struct codebook_words book = tones_codebook(tones->count, bits);

		for (int line = 0; line < LINES; line++) {
			struct error_rates rates =
				find_rates(tones, &book, lines[line], PLOT_SYMBOLS);

			curve_add(&trained[line], bits * kbps, rates.trained);
			curve_add(&untrained[line], bits * kbps, rates.untrained);
		}
		free(book.words);
	}
	plot_panel(plot, title,
		   (struct axis){ "bit rate, kb/s", (FEWEST_BITS - 0.5) * kbps,
				  (most_bits + 0.5) * kbps, .step = 2 * kbps },
		   (struct axis){ NULL, 1e-4, 1, 10, .log = true });
	for (int line = 0; line < LINES; line++) {
		plot_curve(plot, &untrained[line]);
		plot_curve(plot, &trained[line]);
	}
}

static void write_table(const char *folder)
{
	static const enum codebook_id ids[] = { CODEBOOK_64, CODEBOOK_4096 };
	struct table table;

	table_open(&table);
	fputs("| line | 64 words, trained | untrained | 4096 words, trained | untrained |\n",
	      table.file);
	table_rule(&table, 5);
	for (int line = 0; line < LINES; line++) {
		fprintf(table.file, "| `%s` |", lines[line]);
		for (size_t i = 0; i < ARRAY_SIZE(ids); i++) {
			struct codebook_words book = tones_mode_codebook(ids[i]);
			struct error_rates rates =
				find_rates(&fast, &book, lines[line], TABLE_SYMBOLS);

			fprintf(table.file, " %.2g | %.2g |", rates.trained, rates.untrained);
			free(book.words);
		}
		fputc('\n', table.file);
	}
	table_close(&table, folder, "paper.md", "symbols");
}

void measure_symbols(const char *folder)
{
	struct plot plot = plot_open(folder, "plots/symbol-errors.svg", 2, 1, 320, true);

	for (int line = 0; line < LINES; line++)
		plot_legend(&plot, lines[line], line, false);
	plot_legend(&plot, "trained", -1, false);
	plot_legend(&plot, "untrained", -1, true);
	plot_rates(&plot, "Symbol errors: 8 harmonics, 2.5 ms", &fast, 2 * fast.count);
	plot_rates(&plot, "Symbol errors: 10 harmonics, 5 ms", &slow, 12);
	plot_close(&plot);
	write_table(folder);
}
