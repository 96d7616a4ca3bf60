// SPDX-License-Identifier: GPL-2.0-or-later
/* The table of how a call sounds on each line, beside the same line without dov. */
#include "call/status.h"
#include "measure/measure.h"
#include "measure/page.h"
#include "lab/quality.h"

static void print_line(FILE *to, const struct quality_target *target)
{
	struct quality quality = quality_of_line(target);

	fprintf(to, "| `%s` |", target->chain);
	if (quality.mode == CALL_NO_MODE)
		fputs(" none | | |", to);
	else
		fprintf(to, " `%s` | %.1f %% | %.2f |", mode_get(quality.mode)->name,
			quality.lost_percent, quality.estoi);
	fprintf(to, " %.2f |", quality_without_dov(target->chain));
	fprintf(to, " %.2f", target->estoi - QUALITY_MOST_FALL);
	if (target->most_lost_percent)
		fprintf(to, "; %g %%", target->most_lost_percent);
	fputs(verdict(quality_holds(&quality, target)), to);
	fputs(" |\n", to);
}

void measure_speech(const char *folder)
{
	struct table table;

	table_open(&table);
	fputs("| line | mode | frames lost | ESTOI | ESTOI without dov | target: ESTOI; lost |\n",
	      table.file);
	table_rule(&table, 6);
	for (const struct quality_target *target = quality_targets; target->chain; target++)
		print_line(table.file, target);
	table_close(&table, folder, "measurements.md", "speech");
}
