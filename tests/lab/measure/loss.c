// SPDX-License-Identifier: GPL-2.0-or-later
/* The tables of loss: every mode on every codec beside other modems, and the faults of a line. */
#include <string.h>

#include "base/util.h"
#include "lab/measure/measure.h"
#include "lab/page.h"
#include "lab/peers.h"
#include "lab/targets.h"

/* For a cell without a target. */
#define OTHER_SECONDS 40

static void print_loss(FILE *to, struct loss loss)
{
	double percent = loss_percent(loss);

	fprintf(to, " %.*f", !loss.lost || percent >= 9.95 ? 0 : percent < 0.095 ? 2 : 1, percent);
}

static void print_modes(FILE *to, const char *first, int count)
{
	fprintf(to, "| %s |", first);
	for (int mode = 0; mode < count; mode++)
		fprintf(to, " `%s` |", mode_get(mode)->name);
}

/* The row of the targets for this mode and line, or -1. */
static int find_target(enum mode_id mode, const char *chain)
{
	for (size_t row = 0; row < target_count(); row++)
		if (target_get(row).mode == mode && !strcmp(target_get(row).chain, chain))
			return (int)row;
	return -1;
}

static struct trial plain_trial(enum mode_id mode, const char *chain)
{
	return (struct trial){ mode, chain, OTHER_SECONDS, 1, .offset = TRIAL_ANY_OFFSET };
}

static void print_cell(FILE *to, enum mode_id mode, const char *chain)
{
	int row = find_target(mode, chain);
	struct trial trial = row < 0 ? plain_trial(mode, chain) : target_trial(row, 1);
	struct loss loss = trial_program(&trial);

	print_loss(to, loss);
	if (row >= 0) {
		struct target target = target_get(row);
		double limit = target_limit(&target, &trial);

		fprintf(to, loss_percent(loss) <= limit ? " (≤ %.3g)" : " (**misses %.3g**)",
			limit);
	}
	fputs(loss.wrong ? "† |" : " |", to);
}

void measure_codecs(const char *folder)
{
	static const char *const lines[] = {
		"g711",	       "gsm",	      "g729",	     "amrdtx:4.75", "amrdtx:5.9",
		"amrdtx:7.95", "amrdtx:10.2", "amrdtx:12.2", "amr:12.2",    "amr:12.2,amr:12.2",
		"amrwb:6.6",   "amrwb:8.85",  "amrwb:12.65", "amrwb:23.85", "speex:11",
		"silk:9",      "silk:12",     "opus:6",	     "opus:8",	    "opus:12",
		"opus:16",     "opus:24",     "opus:24:3",   "apm,opus:24", "mumble",
		"signal",      "signal:10",
	};
	struct table table;

	table_open(&table);
	print_modes(table.file, "line", NARROW_MODE_COUNT);
	fputs(" FreeDV 700D | minimodem 300 | minimodem 1200 |\n", table.file);
	table_rule(&table, 1 + NARROW_MODE_COUNT + 3);
	for (size_t line = 0; line < ARRAY_SIZE(lines); line++) {
		struct trial trial = plain_trial(MODE_700, lines[line]);
		struct loss peers[] = { trial_freedv(&trial), trial_minimodem(&trial, 300),
					trial_minimodem(&trial, 1200) };

		fprintf(table.file, "| `%s` |", lines[line]);
		for (int mode = 0; mode < NARROW_MODE_COUNT; mode++)
			print_cell(table.file, mode, lines[line]);
		for (size_t i = 0; i < ARRAY_SIZE(peers); i++) {
			print_loss(table.file, peers[i]);
			fputs(" |", table.file);
		}
		fputc('\n', table.file);
	}
	table_close(&table, folder, "measurements.md", "codecs");
}

void measure_faults(const char *folder)
{
	struct table table;

	table_open(&table);
	print_modes(table.file, "line", MODE_3200 + 1);
	fputc('\n', table.file);
	table_rule(&table, 1 + MODE_3200 + 1);
	for (size_t row = target_codec_count(); row < target_count(); row++) {
		struct target target = target_get(row);

		if (target.mode == MODE_700)
			fprintf(table.file, "| `%s` |", target.chain);
		print_cell(table.file, target.mode, target.chain);
		if (target.mode == MODE_3200)
			fputc('\n', table.file);
	}
	table_close(&table, folder, "measurements.md", "faults");
}
