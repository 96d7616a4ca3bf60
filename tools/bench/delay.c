// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "base/util.h"
#include "call/call.h"
#include "bench/bench.h"
#include "lab/delay.h"

#define HOUR 3600
#define DRIFT_PPM 300

static void print_delay(FILE *to, enum mode_id mode, int rate)
{
	double best = INFINITY, worst = 0;

	/* The line's delay decides where in a block a frame ends. */
	for (int ms = 0; ms < CALL_BLOCK_MS; ms++) {
		struct delay_trial trial = { mode, true, .line_ms = ms + 0.5, .rate = rate };
		double delay = delay_in_call(&trial).first;

		best = fmin(best, delay);
		worst = fmax(worst, delay);
	}
	fprintf(to, "| `%s` | %d | %d | %.0f | %.0f | %.0f", mode_get(mode)->name, rate / 1000,
		TICKS_TO_MS(2 * mode_get(mode)->frame_ticks), delay_in_codec(mode), best, worst);
	if (delay_target(mode))
		fprintf(to, "%s | %d |\n", verdict(worst <= delay_target(mode)),
			delay_target(mode));
	else
		fputs(" | |\n", to);
}

void bench_delay(const char *folder)
{
	static const enum mode_id at_full_rate[] = {
		MODE_16000, MODE_9600, MODE_6000, MODE_3200, MODE_700, MODE_700_VOICED,
	};
	struct table table;

	table_open(&table);
	fputs("| mode | line, kHz | two frames | the coder alone | best timing | worst timing | target |\n",
	      table.file);
	table_rule(&table, 7);
	for (size_t i = 0; i < ARRAY_SIZE(at_full_rate); i++)
		print_delay(table.file, at_full_rate[i], LINE_MAX_RATE);
	print_delay(table.file, MODE_12000_NARROW, NARROW_RATE);
	for (enum mode_id mode = 0; mode < NARROW_MODE_COUNT; mode++)
		print_delay(table.file, mode, NARROW_RATE);
	table_close(&table, folder, BENCH_PAGE, "delay");
}

static void print_growth(FILE *to, enum mode_id mode)
{
	for (int ppm = -DRIFT_PPM; ppm <= DRIFT_PPM; ppm += 2 * DRIFT_PPM) {
		struct delays delays =
			delay_in_call(&(struct delay_trial){ mode, .ppm = ppm, .seconds = HOUR });

		fprintf(to, "| `%s` | %+d ppm | %.0f | %.0f%s |\n", mode_get(mode)->name, ppm,
			delays.first, delays.last,
			verdict(delays.last - delays.first <= DELAY_SCATTER_MS));
	}
}

void bench_growth(const char *folder)
{
	struct table table;

	table_open(&table);
	fputs("| mode | the listener's clock | at the start | after an hour |\n", table.file);
	table_rule(&table, 4);
	print_growth(table.file, MODE_9600);
	print_growth(table.file, MODE_3200);
	table_close(&table, folder, BENCH_PAGE, "growth");
}
