// SPDX-License-Identifier: GPL-2.0-or-later
/* The tables of loss: every mode on every codec beside other modems, and the faults of a line. */
#include <string.h>

#include "base/util.h"
#include "measure/measure.h"
#include "measure/page.h"
#include "lab/peers.h"
#include "lab/targets.h"

/* For a cell without a target. */
#define OTHER_SECONDS 40

static void print_loss(FILE *to, struct loss loss)
{
	double percent = loss_percent(loss);

	fprintf(to, " %.*f", !loss.lost || percent >= 9.95 ? 0 : percent < 0.095 ? 2 : 1, percent);
}

static void print_modes(FILE *to, unsigned int modes)
{
	fputs("| line |", to);
	for (enum mode_id mode = 0; mode < MODE_COUNT; mode++)
		if (modes & MODE_BIT(mode))
			fprintf(to, " `%s` |", mode_get(mode)->name);
}

static void start_table(struct table *table, unsigned int modes)
{
	table_open(table);
	print_modes(table->file, modes);
	fputc('\n', table->file);
	table_rule(table, 1 + __builtin_popcount(modes));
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
	print_modes(table.file, MODES_NARROW);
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

	start_table(&table, TARGET_FAULT_MODES);
	for (size_t fault = 0; fault < target_fault_count(); fault++) {
		fprintf(table.file, "| `%s` |",
			target_get(target_fault_row(fault, MODE_700)).chain);
		for (enum mode_id mode = 0; mode < MODE_COUNT; mode++)
			if (TARGET_FAULT_MODES & MODE_BIT(mode))
				print_cell(table.file, mode,
					   target_get(target_fault_row(fault, mode)).chain);
		fputc('\n', table.file);
	}
	table_close(&table, folder, "measurements.md", "faults");
}

/* @lines ends with NULL. */
static void measure_lines(const char *folder, const char *name, unsigned int modes,
			  const char *const *lines)
{
	struct table table;

	start_table(&table, modes);
	for (; *lines; lines++) {
		fprintf(table.file, "| `%s` |", *lines);
		for (enum mode_id mode = 0; mode < MODE_COUNT; mode++)
			if (modes & MODE_BIT(mode))
				print_cell(table.file, mode, *lines);
		fputc('\n', table.file);
	}
	table_close(&table, folder, "measurements.md", name);
}

void measure_wide(const char *folder)
{
	static const char *const lines[] = {
		"g711",	   "g722",    "amrwb:23.85", "opus:16",	       "opus:20",
		"opus:24", "opus:32", "opus:32:3",   "apm,opus:32",    "signal",
		"mumble",  "opus:48", "opus:64",     "speexns,mumble", NULL,
	};

	measure_lines(folder, "wide", MODES_WIDE, lines);
}

void measure_suppressors(const char *folder)
{
	static const char *const lines[] = {
		"rnnoise,opus:32",	"rnnoise,mumble",	"rnnoise2,opus:32",
		"rnnoise2,opus:16",	"rnnoise2,apm,opus:24", "rnnoise2,amrwb:12.65",
		"rnnoise2,amrdtx:12.2", "gtcrn,opus:32",	NULL,
	};

	measure_lines(folder, "suppressors", MODE_BIT(MODE_700) | MODES_VOICED, lines);
}
