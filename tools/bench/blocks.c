// SPDX-License-Identifier: GPL-2.0-or-later
/* The engine's slowest 20 ms, in the situations that give it most to do. */
#include <math.h>
#include <string.h>

#include "bench/bench.h"
#include "lab/rig.h"

#define RUN_SECONDS 24
#define STEPS (RUN_SECONDS * RIG_STEPS_PER_SECOND)
#define STEPS_IN_20_MS (MS_TO_TICKS(20) / CALL_BLOCK_TICKS)
#define NARROW_TARGET_MS 5
#define FULL_TARGET_MS 8

static const struct situation {
	const char *name;
	int mode;
	bool alone; /* the far end is a person without dov */
	bool full_rate; /* the line is at LINE_MAX_RATE, and not NARROW_RATE */
	const char *chain;
	const char *later; /* the line from half time on */
} situations[] = {
	{ "searching speech", CALL_MODE_AUTO, .alone = true, .chain = "clean", .full_rate = true },
	{ "handshake and call", CALL_MODE_AUTO, .chain = "opus:32", .full_rate = true },
	{ "handshake and call", CALL_MODE_AUTO, .chain = "opus:64", .full_rate = true },
	{ "handshake and call", MODE_700_VOICED, .chain = "rnnoise,opus:32", .full_rate = true },
	{ "splices", MODE_9600, .chain = "opus:32,slip:0.5", .full_rate = true },
	{ "a dropout", MODE_9600, .chain = "opus:32,gap:12:5,noise:-45", .full_rate = true },
	{ "the line narrows", CALL_MODE_AUTO, .chain = "opus:32", .later = "amrdtx:12.2",
	  .full_rate = true },
	{ "decoding fails", MODE_9600, .chain = "opus:32", .later = "opus:24", .full_rate = true },
	{ "decoding fails", MODE_16000, .chain = "opus:64", .later = "opus:32", .full_rate = true },
	{ "decoding fails", MODE_700_VOICED, .chain = "g711", .later = "amrdtx:4.75",
	  .full_rate = true },
	{ "searching speech", CALL_MODE_AUTO, .alone = true, .chain = "clean" },
	{ "handshake and call", CALL_MODE_AUTO, .chain = "opus:24" },
	{ "handshake and call", MODE_700, .chain = "amrdtx:4.75" },
	{ "splices", MODE_700, .chain = "opus:24,slip:0.5" },
	{ "splices", MODE_3200, .chain = "opus:24,slip:0.5" },
	{ "a dropout", MODE_3200, .chain = "opus:24,gap:12:5,noise:-45" },
	{ "decoding fails", MODE_700, .chain = "g711", .later = "noise:-17" },
	{ "decoding fails", MODE_2400, .chain = "g711", .later = "amrdtx:7.95" },
	{ "decoding fails", MODE_3200, .chain = "g711", .later = "gsm" },
	{ "decoding fails", MODE_PAPER_HIGH, .chain = "g711", .later = "amr:12.2" },
};

static int line_rate(const struct situation *s)
{
	return s->full_rate ? LINE_MAX_RATE : NARROW_RATE;
}

/* The call is the same in every run, so each step can keep its own least time. */
static void time_call(const struct situation *s, double least[2][STEPS])
{
	struct rig *rig = rig_create(&(struct rig_settings){
		{ s->chain }, 100, s->mode, true, 1, .rate = line_rate(s), .ml_kem = true });
	struct sound talk =
		s->alone ? sound_load_at(SOUND_SPEECH, line_rate(s)) : (struct sound){ 0 };
	int block = rig->party[1].line_block;

	call_set_running(rig->party[0].call, true);
	call_set_running(rig->party[1].call, !s->alone);
	for (int step = 0; step < STEPS; step++) {
		for (int side = 0; side < 2; side++) {
			double start = cpu_seconds();

			party_process(&rig->party[side]);
			least[side][step] = fmin(least[side][step], cpu_seconds() - start);
			if (s->later && step == STEPS / 2)
				rig_set_line(rig, side, s->later);
		}
		if (s->alone)
			memcpy(rig->party[1].line_out, talk.samples + step * block,
			       block * sizeof(int16_t));
		rig_carry(rig);
	}
	rig_destroy(rig);
	sound_free(&talk);
}

static void print_situation(FILE *to, const struct situation *s)
{
	static double least[2][STEPS];
	int target = s->full_rate ? FULL_TARGET_MS : NARROW_TARGET_MS;
	double slowest = 0, total = 0;

	for (int step = 0; step < STEPS; step++)
		least[0][step] = least[1][step] = INFINITY;
	for (int run = 0; run < BENCH_RUNS; run++)
		time_call(s, least);
	for (int side = 0; side < 2; side++) {
		for (int step = 0; step + STEPS_IN_20_MS <= STEPS; step++) {
			double sum = 0;

			for (int i = 0; i < STEPS_IN_20_MS; i++)
				sum += least[side][step + i];
			slowest = fmax(slowest, 1000 * sum);
			total += side ? 0 : 1000 * sum;
		}
	}
	fprintf(to, "| %s | `%s` | `%s` | %d | %.2f | %.2f%s | %d |\n", s->name,
		s->mode == CALL_MODE_AUTO ? "auto" : mode_get(s->mode)->name,
		s->later ? s->later : s->chain, line_rate(s) / 1000, total / (int)STEPS, slowest,
		verdict(slowest <= target), target);
}

void bench_blocks(const char *folder)
{
	struct table table;

	table_open(&table);
	fputs("| situation | mode | line | kHz | mean | slowest | target |\n", table.file);
	table_rule(&table, 7);
	for (size_t i = 0; i < ARRAY_SIZE(situations); i++)
		print_situation(table.file, &situations[i]);
	table_close(&table, folder, BENCH_PAGE, "blocks");
}
