// SPDX-License-Identifier: GPL-2.0-or-later
/* A quick part of the scorecard: calls on lossy networks, and the networks and population too. */
#include <math.h>
#include <string.h>

#include "lab/checks/check.h"
#include "lab/line.h"
#include "lab/score.h"
#include "lab/support.h"
#include "lab/trial.h"

#define SECONDS_EACH QUICK_OR_FULL(26, SCENE_SECONDS)
#define NETWORK_STEP QUICK_OR_FULL(4, 1)

#define LEAST_MEAN_ESTOI 0.84
/* The target is 0.12 behind the bare call. So many networks may miss it, and by so much. */
#define BEHIND_BARE 0.12
#define MOST_MISSES 1
#define MOST_BEHIND_BARE 0.15
#define MOST_SECONDS_TO_SECURE 8

static void speech_on_ordinary_networks_is_close_to_the_bare_calls(void **state)
{
	double sum = 0;
	int count = 0, misses = 0;

	(void)state;
	for (int i = 0; population_networks[i]; i++) {
		struct scene scene = { .delay_ms = 100, .seconds = SECONDS_EACH, .seed = i };
		struct score score;
		double bare, estoi;

		if (i % NETWORK_STEP)
			continue;
		snprintf(scene.chain, sizeof(scene.chain), "%s", population_networks[i]);
		score = score_call(&scene);
		bare = score_bare(&scene).estoi;
		estoi = (score.direction[0].estoi + score.direction[1].estoi) / 2;
		print_message("%s: ESTOI %.3f, and %.3f without dov\n", scene.chain, estoi, bare);
		expect(score.secure_after <= MOST_SECONDS_TO_SECURE, "secure after %.1f s",
		       score.secure_after);
		expect(estoi >= bare - MOST_BEHIND_BARE, "%.3f behind", bare - estoi);
		misses += estoi < bare - BEHIND_BARE;
		sum += estoi;
		count++;
	}
	assert_in_range(misses, 0, MOST_MISSES);
	expect(sum / count >= LEAST_MEAN_ESTOI, "the mean is %.3f", sum / count);
}

/* At this rate Opus has no FEC, and a lost packet costs the one or two frames that it touches. */
static double frames_lost(const char *chain)
{
	return loss_percent(trial_link(&(struct trial){ MODE_16000, chain, 6, .seed = 1 }));
}

static void a_network_loses_and_stalls_as_it_is_told(void **state)
{
	double none = frames_lost("webrtc:96");
	double whole = frames_lost("webrtc:96:20"), half = frames_lost("webrtc:96/3:96:20");

	(void)state;
	assert_true(none < 2);
	expect(whole > 25 && whole < 70, "%.1f %% lost", whole);
	expect(half > whole / 4 && half < whole * 3 / 4, "%.1f %% lost", half);
	assert_true(frames_lost("webrtc:96:0:0:1:1") > none);
}

static void a_seed_draws_a_hundred_calls_on_lines_that_exist(void **state)
{
	int count = 0;

	(void)state;
	for (const struct family *family = population; family->name; family++) {
		struct scene scene = population_draw(family, 1, 0);

		assert_string_equal(scene.chain, population_draw(family, 1, 0).chain);
		assert_string_not_equal(scene.chain, population_draw(family, 2, 0).chain);
		line_destroy(must(line_create_at(scene.chain, LINE_MAX_RATE, scene.seed)));
		count += family->calls;
	}
	assert_true(count >= 100);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_network_loses_and_stalls_as_it_is_told),
		cmocka_unit_test(a_seed_draws_a_hundred_calls_on_lines_that_exist),
		cmocka_unit_test(speech_on_ordinary_networks_is_close_to_the_bare_calls),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
