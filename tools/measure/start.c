// SPDX-License-Identifier: GPL-2.0-or-later
/* The table of how soon a call is secure. */
#include "lab/start.h"
#include "measure/measure.h"
#include "measure/page.h"

void measure_start(const char *folder)
{
	struct table table;

	table_open(&table);
	fputs("| line | calls | median | 95 % within | slowest | target for 95 % |\n", table.file);
	table_rule(&table, 6);
	for (const struct start_target *target = start_targets; *target->chain; target++) {
		const int calls = target->measured_calls;
		const struct start_times times = start_times(target, calls);

		fprintf(table.file, "| `%s`", target->chain[0]);
		if (target->chain[1])
			fprintf(table.file, "; from the later end `%s`", target->chain[1]);
		fprintf(table.file, " | %d | %.1f s | %.1f s | %.1f s |", calls, times.median,
			times.most, times.slowest);
		if (target->seconds)
			fprintf(table.file, " %g s%s", target->seconds,
				verdict(times.most <= target->seconds));
		fputs(" |\n", table.file);
	}
	table_close(&table, folder, "performance.md", "start");
}
