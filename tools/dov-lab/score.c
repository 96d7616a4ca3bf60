// SPDX-License-Identifier: GPL-2.0-or-later
/* `score`: the scorecard. It prints each call as it ends, and then a table of the groups. */
#include <err.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "dov-lab/command.h"
#include "lab/line.h"
#include "lab/quality.h"
#include "lab/score.h"
#include "lab/support.h"

#define MAX_CALLS 4096
/* estoi_delayed() leaves out the last two seconds. */
#define LEAST_SECONDS (SCORE_FROM + 4)
/* A mode with less of the time is not listed. */
#define LEAST_SHARE 0.02

struct entry {
	const char *group; /* a family or a line; the calls of one group stand together */
	struct scene scene;
	struct score score;
	struct bare_score bare;
};

struct card {
	const struct options *options;
	struct entry *entries; /* shared with the processes that hold the calls */
	int count;
};

static void add_call(struct card *card, const char *group, struct scene scene)
{
	if (card->count == MAX_CALLS)
		errx(2, "a scorecard has at most %d calls", MAX_CALLS);
	if (card->options->trial.seconds)
		scene.seconds = card->options->trial.seconds;
	scene.ml_kem = true;
	card->entries[card->count++] = (struct entry){ group, scene, .bare = { NAN, NAN } };
}

static void add_line(struct card *card, const char *chain)
{
	const struct options *options = card->options;
	struct scene scene = { .delay_ms = options->delay_ms,
			       .lag = options->lag,
			       .seconds = SCENE_SECONDS };
	struct line *line = line_create_at(chain, LINE_MAX_RATE, 0);
	uint64_t random = options->trial.seed;

	if (!line)
		exit(2);
	line_destroy(line);
	if (snprintf(scene.chain, sizeof(scene.chain), "%s", chain) >= (int)sizeof(scene.chain))
		errx(2, "a chain has at most %zu characters here", sizeof(scene.chain) - 1);
	/* With one seed for all, every line would lose its packets at the same moments. */
	for (const char *letter = chain; *letter; letter++)
		random = random_next(&random) + (uint8_t)*letter;
	for (int i = 0; i < MAX(options->calls, 1); i++) {
		scene.seed = (uint32_t)random_next(&random);
		add_call(card, chain, scene);
	}
}

/* @numbers is "" for all, or as in ":1,5". */
static void add_networks(struct card *card, const char *numbers)
{
	long count = 0;

	for (; population_networks[count]; count++)
		if (!*numbers)
			add_line(card, population_networks[count]);
	for (char *end; *numbers; numbers = end) {
		long number = strtol(numbers + 1, &end, 10);

		if (!strchr(":,", *numbers) || number < 1 || number > count)
			errx(2, "the networks have the numbers 1 to %ld, as in networks:1,5",
			     count);
		add_line(card, population_networks[number - 1]);
	}
}

static void add_set(struct card *card, const char *set)
{
	const struct options *options = card->options;
	int before = card->count;

	for (const struct family *family = population; family->name; family++) {
		if (strcmp(set, "all") != 0 && strcmp(set, family->name) != 0)
			continue;
		for (int i = 0; i < (options->calls ? options->calls : family->calls); i++)
			add_call(card, family->name,
				 population_draw(family, options->trial.seed, i));
	}
	if (!strncmp(set, "networks", strlen("networks")))
		add_networks(card, set + strlen("networks"));
	if (!strcmp(set, "lossless"))
		for (const struct quality_target *line = quality_targets; line->chain; line++)
			add_line(card, line->chain);
	if (card->count == before)
		add_line(card, set);
}

static void print_modes(const double share[MODE_COUNT])
{
	for (int mode = 0; mode < MODE_COUNT; mode++)
		if (share[mode] >= LEAST_SHARE)
			printf(" %s:%.0f", mode_get(mode)->name, 100 * share[mode]);
}

static void print_call(const struct entry *entry)
{
	const struct scene *scene = &entry->scene;

	printf("%s --seed %u --delay %g --lag %g: secure after %.1f s, bare %.3f\n", scene->chain,
	       scene->seed, scene->delay_ms, scene->lag, entry->score.secure_after,
	       entry->bare.estoi);
	if (isfinite(entry->score.post_quantum_after))
		printf("    post-quantum %.1f s later\n",
		       entry->score.post_quantum_after - entry->score.secure_after);
	for (int side = 0; side < 2; side++) {
		const struct direction_score *way = &entry->score.direction[side];

		printf("    ESTOI %.3f, %4.1f %% lost, %4.0f ms, Opus after %4.1f s, %d changes of coder;",
		       way->estoi, way->lost_percent, way->delay_ms, way->opus_after,
		       way->coder_changes);
		print_modes(way->share);
		putchar('\n');
	}
}

static void hold_call(struct entry *entry, bool bare)
{
	static char whole[BUFSIZ];

	entry->score = score_call(&entry->scene);
	if (bare)
		entry->bare = score_bare(&entry->scene);
	/* In one write, so that no other call's lines come between. */
	setvbuf(stdout, whole, _IOFBF, sizeof(whole));
	print_call(entry);
}

static void hold_calls(const struct card *card)
{
	for (int begun = 0, ended = 0; ended < card->count;) {
		int status;

		if (begun < card->count && begun - ended < MAX(card->options->jobs, 1)) {
			pid_t child = fork();

			if (child < 0)
				err(1, "fork");
			if (!child) {
				hold_call(&card->entries[begun], !card->options->no_bare);
				exit(0);
			}
			begun++;
		} else if (wait(&status) < 0 || status) {
			errx(1, "a call failed");
		} else {
			ended++;
		}
	}
}

/* One figure of each direction of some calls. */
struct column {
	double value[2 * MAX_CALLS];
	int count;
};

static void put(struct column *column, double value)
{
	if (!isnan(value))
		column->value[column->count++] = value;
}

/* Of the lowest @share of the values. */
static double mean(struct column *column, double share)
{
	int count = (int)ceil(share * column->count);
	double sum = 0;

	sort_numbers(column->value, column->count);
	for (int i = 0; i < count; i++)
		sum += column->value[i];
	return count ? sum / count : NAN;
}

/* The least value that @share of them do not exceed. */
static double quantile(struct column *column, double share)
{
	sort_numbers(column->value, column->count);
	return column->count ? column->value[(int)ceil(share * column->count) - 1] : NAN;
}

static void print_figure(const char *pattern, double value, const char *after)
{
	if (isfinite(value))
		printf(pattern, value);
	else
		fputs(isnan(value) ? "-" : "never", stdout);
	fputs(after, stdout);
}

static void print_group(const char *name, const struct entry *entries, int count)
{
	struct {
		struct column estoi, bare, secure, opus, lost, added;
	} *of = must(calloc(1, sizeof(*of)));
	double share[MODE_COUNT] = { 0 }, in_opus = 0;

	for (const struct entry *entry = entries; entry < entries + count; entry++) {
		put(&of->bare, entry->bare.estoi);
		put(&of->secure, entry->score.secure_after);
		for (int side = 0; side < 2; side++) {
			const struct direction_score *way = &entry->score.direction[side];

			put(&of->estoi, way->estoi);
			put(&of->opus, way->opus_after);
			put(&of->lost, way->lost_percent);
			put(&of->added, way->delay_ms - entry->bare.delay_ms);
			for (int mode = 0; mode < MODE_COUNT; mode++)
				share[mode] += way->share[mode] / (2 * count);
		}
	}
	for (int mode = 0; mode < MODE_COUNT; mode++)
		in_opus += mode_get(mode)->family == FAMILY_WIDE ? share[mode] : 0;
	printf("| `%s` | %d | ", name, count);
	print_figure("%.3f", mean(&of->estoi, 1), "; ");
	print_figure("%.3f", mean(&of->estoi, 0.1), " | ");
	print_figure("%.3f", mean(&of->bare, 1), "; ");
	print_figure("%.3f", mean(&of->bare, 0.1), " | ");
	print_figure("%.1f", quantile(&of->secure, 0.5), "; ");
	print_figure("%.1f", quantile(&of->secure, 0.9), " | ");
	print_figure("%.1f", quantile(&of->opus, 0.5), "; ");
	print_figure("%.1f", quantile(&of->opus, 0.9), " | ");
	print_figure("%.0f", 100 * in_opus, " | ");
	print_figure("%.1f", mean(&of->lost, 1), " | ");
	print_figure("%.0f", quantile(&of->added, 0.5), " |");
	print_modes(share);
	puts(" |");
	free(of);
}

static void print_card(const struct card *card)
{
	const struct entry *entries = card->entries;

	puts("\n| calls | number | ESTOI: mean; worst tenth | without dov | secure, s: median; 90 % "
	     "| first Opus, s | in Opus, % | frames lost, % | added delay, ms | modes, % |\n"
	     "|---|--:|--:|--:|--:|--:|--:|--:|--:|---|");
	for (int first = 0, end = 1; end <= card->count; end++) {
		if (end < card->count && entries[end].group == entries[first].group)
			continue;
		print_group(entries[first].group, entries + first, end - first);
		first = end;
	}
	if (entries[0].group != entries[card->count - 1].group)
		print_group("all", entries, card->count);
}

int command_score(const struct options *options)
{
	const size_t size = MAX_CALLS * sizeof(struct entry);
	struct card card = {
		.options = options,
		.entries =
			mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0),
	};

	if (card.entries == MAP_FAILED)
		err(1, "mmap");
	if (options->trial.seconds && options->trial.seconds < LEAST_SECONDS)
		errx(2, "a call takes at least %d seconds to score", LEAST_SECONDS);
	if (!options->args[0])
		add_set(&card, "all");
	for (char **set = options->args; *set; set++)
		add_set(&card, *set);
	hold_calls(&card);
	print_card(&card);
	munmap(card.entries, size);
	return 0;
}
