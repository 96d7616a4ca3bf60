// SPDX-License-Identifier: GPL-2.0-or-later
/* How soon the released dov is secure with today's, as two `dov pipe`s on the lab's lines. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "lab/checks/check.h"
#include "lab/line.h"
#include "lab/program.h"
#include "lab/support.h"
#include "link/mode.h"

#define CALLS 8
#define CHUNK_MS 20
#define CHUNK MS_TO_TICKS(CHUNK_MS)
#define CHUNKS_PER_SECOND (NARROW_RATE / CHUNK)
/* In seconds. The keys are random, and so is who initiates. */
#define PATIENCE 60
#define BY_CHANCE 0.3

struct end {
	struct child *child;
	struct line *line;
	const char *log;
	int16_t line_in[CHUNK], line_out[CHUNK];
};

static char *released, *today;

static void start(struct end *end, const char *dov, const char *home, const char *chain, int seed)
{
	static const char script[] =
		"mkdir -p \"$1\" && HOME=$1 XDG_CONFIG_HOME=$1 XDG_RUNTIME_DIR=$1 "
		"exec \"$0\" pipe --json 2>\"$2\"";
	char *log = format("%s.log", home);

	*end = (struct end){ .line = must(line_create(chain, seed)), .log = scratch(log) };
	end->child = child_start(
		(const char *[]){ "/bin/sh", "-c", script, dov, scratch(home), end->log, NULL });
	free(log);
}

/* The pipe has the voice and the line as two channels. */
static void step(struct end *end)
{
	int16_t pairs[CHUNK][2] = { 0 };

	for (int i = 0; i < CHUNK; i++)
		pairs[i][1] = end->line_in[i];
	child_write(end->child, pairs, sizeof(pairs));
	child_read(end->child, pairs, sizeof(pairs));
	for (int i = 0; i < CHUNK; i++)
		end->line_out[i] = pairs[i][1];
}

/* By the end's own count of samples. */
static double secure_at(const struct end *end)
{
	FILE *log = must(fopen(end->log, "r"));
	double time = INFINITY;
	char text[2048];

	while (isinf(time) && fgets(text, sizeof(text), log))
		if (strstr(text, "\"state\":\"secure\"") && strchr(text, '\n'))
			time = strtod(strstr(text, "\"time\":") + strlen("\"time\":"), NULL);
	fclose(log);
	return time;
}

/* The second end starts a little later with each seed. */
static double time_call(const char *first, const char *second, const char *chain, int seed)
{
	const int lag = 7 * seed;
	struct end ends[2];
	double took = INFINITY;

	start(&ends[0], first, "a", chain, 2 * seed);
	start(&ends[1], second, "b", chain, 2 * seed + 1);
	for (int chunk = 0; isinf(took) && chunk < lag + PATIENCE * CHUNKS_PER_SECOND; chunk++) {
		step(&ends[0]);
		if (chunk >= lag)
			step(&ends[1]);
		for (int i = 0; i < 2; i++)
			line_hear(ends[i].line, ends[i].line_in, ends[!i].line_out, CHUNK);
		for (int i = 0; i < 2; i++)
			line_exchange(ends[i].line, ends[i].line_out, ends[!i].line_in, CHUNK);
		if (chunk >= lag && chunk % CHUNKS_PER_SECOND == 0)
			took = fmax(secure_at(&ends[0]) - lag * CHUNK_MS / 1000.0,
				    secure_at(&ends[1]));
	}
	for (int i = 0; i < 2; i++) {
		child_stop(ends[i].child);
		line_destroy(ends[i].line);
	}
	return took;
}

/* Each is the earlier end in every other call. */
static double mean_time(const char *one, const char *other, const char *chain)
{
	double sum = 0;

	for (int seed = 0; seed < CALLS; seed++)
		sum += time_call(seed % 2 ? one : other, seed % 2 ? other : one, chain, seed);
	return sum / CALLS;
}

static void expect_as_soon(const char *chain)
{
	const double own = mean_time(released, released, chain);
	const double mixed = mean_time(released, today, chain);

	print_message("# %s: %.2f s with its own kind, %.2f s with today's\n", chain, own, mixed);
	assert_true(own < PATIENCE && mixed <= own + BY_CHANCE);
}

static void a_released_end_is_secure_with_a_new_one_as_soon_as_with_its_own_kind(void **state)
{
	(void)state;
	expect_as_soon("opus:24,delay:100");
	expect_as_soon("amrdtx:5.9,delay:100");
}

/* It takes no turns, so such calls take 7 to 25 s whatever the other end is. */
static void every_call_with_it_gets_past_two_echo_cancellers(void **state)
{
	const double mean = mean_time(released, today, "aec3ns,opus:32,delay:150");

	(void)state;
	print_message("# secure after %.1f s on average\n", mean);
	assert_true(mean < PATIENCE);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			a_released_end_is_secure_with_a_new_one_as_soon_as_with_its_own_kind),
		cmocka_unit_test(every_call_with_it_gets_past_two_echo_cancellers),
	};

	released = program_built("released/build/dov");
	today = program_built("dov");
	return cmocka_run_group_tests(tests, NULL, NULL);
}
