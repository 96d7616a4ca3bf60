// SPDX-License-Identifier: GPL-2.0-or-later
/* `measure` and `table`: the two ways in which figures reach the manual. */
#include <err.h>
#include <string.h>

#include "base/util.h"
#include "dov-lab/command.h"
#include "measure/measure.h"
#include "measure/page.h"
#include "bench/bench.h"

static const struct {
	const char *name;
	void (*run)(const char *folder);
} parts[] = {
	{ "speech", measure_speech },
	{ "start", measure_start },
	{ "wide", measure_wide },
	{ "suppressors", measure_suppressors },
	{ "codecs", measure_codecs },
	{ "faults", measure_faults },
	{ "detector", measure_detector },
	{ "symbols", measure_symbols },
	{ "distortion", measure_distortion },
	{ "picture", measure_picture },
	{ "delay", bench_delay },
	{ "growth", bench_growth },
	{ "locked", bench_locked },
	{ "search", bench_search },
	{ "blocks", bench_blocks },
};

int command_measure(const struct options *options)
{
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		if (!strcmp(parts[i].name, options->args[0])) {
			parts[i].run(options->args[1]);
			return 0;
		}
	}
	errx(2, "there is no part \"%s\"", options->args[0]);
}

int command_table(const struct options *options)
{
	struct table table;
	int byte;

	table_open(&table);
	while ((byte = getchar()) != EOF)
		fputc(byte, table.file);
	if (!ftell(table.file))
		errx(1, "the table \"%s\" is empty", options->args[2]);
	table_close(&table, options->args[0], options->args[1], options->args[2]);
	return 0;
}
