// SPDX-License-Identifier: GPL-2.0-or-later

#include "call/call.h"
#include "lab/bench/bench.h"
#include "lab/delay.h"
#include "link/rx.h"

#define HOUR 3600
#define DRIFT_PPM 300

static double to_ms(int samples)
{
	return samples * 1000.0 / NARROW_RATE;
}

void bench_delay(const char *folder)
{
	/* A frame that can be decoded just before a block ends, and one just after. */
	double edge = to_ms(CALL_BLOCK_TICKS - LINK_RX_LOOKAHEAD % CALL_BLOCK_TICKS);
	struct table table;

	table_open(&table);
	fputs("| mode | two frames | Codec2 alone | best timing | worst timing | worst, with clean-up | target |\n",
	      table.file);
	table_rule(&table, 7);
	for (enum mode_id mode = 0; mode < NARROW_MODE_COUNT; mode++) {
		double best =
			delay_in_call(&(struct delay_trial){ mode, .line_ms = edge - 1 }).first;
		double worst =
			delay_in_call(&(struct delay_trial){ mode, .line_ms = edge + 1 }).first;
		double whole =
			delay_in_call(&(struct delay_trial){ mode, true, .line_ms = edge + 1 })
				.first;

		fprintf(table.file, "| `%s` | %.0f | %.0f | %.0f | %.0f | %.0f",
			mode_get(mode)->name, to_ms(2 * mode_get(mode)->frame_ticks),
			delay_in_codec(mode), best, worst, whole);
		if (delay_target(mode))
			fprintf(table.file, "%s | %d |\n", verdict(whole <= delay_target(mode)),
				delay_target(mode));
		else
			fputs(" | |\n", table.file);
	}
	table_close(&table, folder, BENCH_PAGE, "delay");
}

void bench_growth(const char *folder)
{
	struct table table;

	table_open(&table);
	fputs("| the listener's clock | at the start | after an hour |\n", table.file);
	table_rule(&table, 3);
	for (int ppm = -DRIFT_PPM; ppm <= DRIFT_PPM; ppm += 2 * DRIFT_PPM) {
		struct delays delays = delay_in_call(
			&(struct delay_trial){ MODE_3200, .ppm = ppm, .seconds = HOUR });

		fprintf(table.file, "| %+d ppm | %.0f | %.0f%s |\n", ppm, delays.first, delays.last,
			verdict(delays.last - delays.first <= DELAY_SCATTER_MS));
	}
	table_close(&table, folder, BENCH_PAGE, "growth");
}
