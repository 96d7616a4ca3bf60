// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * worlds [COUNT [FIRST]]: plays COUNT worlds of random events, and prints in TAP whether each rule
 * held. A world's number is its seed, so `worlds 1 N` repeats one. It stops at a broken rule, and
 * tells how that came about. A rule that never had anything to forbid has not been tested.
 */
#include <err.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/path.h"
#include "property/events.h"
#include "property/rules.h"
#include "property/world.h"
#include "remove_folder.h"

static void play_world(uint64_t seed)
{
	const struct config *config = &world.person.config;
	char folder[PATH_MAX], *text;
	size_t size;
	FILE *story = open_memstream(&text, &size);

	snprintf(folder, sizeof(folder), "%s/dov-world-XXXXXX", env_path("TMPDIR") ?: P_tmpdir);
	if (!story || !mkdtemp(folder) || chdir(folder))
		err(EXIT_FAILURE, "%s", folder);
	world_create(seed);
	printf("# world %" PRIu64 ": mode %s at %d Hz%s%s%s%s\n", seed,
	       config->mode == CALL_MODE_AUTO ? "auto" : mode_get(config->mode)->name, world.rate,
	       config->card < 0 ? "" : ", on a card", config->key[0] ? ", a key" : "",
	       config->trusted_only ? ", trusted only" : "",
	       config->post_quantum_only ? ", post-quantum only" : "");
	events_play(story, seed);
	world_destroy();
	fclose(story);
	if (!rules_are_kept())
		fputs(text, stdout);
	free(text);
	remove_folder(folder);
}

static bool print_verdict(int rule)
{
	const struct verdict *verdict = &verdicts[rule];
	const bool untested = !verdict->applied && rules_are_kept();

	printf("%sok %d - %s", verdict->broken || untested ? "not " : "", rule + 1, verdict->rule);
	if (verdict->broken)
		printf(": broken at %.2f s\n", (double)verdict->broken_at / TICKS_PER_SECOND);
	else
		printf(": applied %" PRIu64 " times\n", verdict->applied);
	return !verdict->broken && !untested;
}

int main(int argc, char **argv)
{
	/* Between them, these try every rule, in a wide, a voiced and a narrow mode. */
	static const uint64_t quick[] = { 2, 5, 15 };
	const uint64_t count = argc > 1 ? strtoull(argv[1], NULL, 0) : ARRAY_SIZE(quick);
	const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 0) : 1;
	bool passed = true;

	crypto_init();
	printf("1..%d\n", RULES);
	for (uint64_t i = 0; i < count && rules_are_kept(); i++)
		play_world(argc > 1 ? first + i : quick[i]);
	for (int rule = 0; rule < RULES; rule++)
		passed &= print_verdict(rule);
	return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
