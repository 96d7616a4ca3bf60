// SPDX-License-Identifier: GPL-2.0-or-later
/* The measure of speech, against what follows from its definition and another implementation. */
#include <math.h>

#include "lab/checks/check.h"
#include "lab/estoi.h"
#include "lab/line.h"
#include "lab/quality.h"
#include "lab/readers.h"
#include "lab/support.h"
#include "voice/speech.h"

static struct sound readers, excerpt;

static double through(const char *chain,
		      double (*measure)(const struct sound *, const struct sound *, int))
{
	struct sound heard = line_pass_at(chain, READERS_RATE, 1, &excerpt);
	double score = measure(&excerpt, &heard, READERS_RATE);

	sound_free(&heard);
	return score;
}

static void a_copy_scores_1_at_any_level_and_polarity(void **state)
{
	(void)state;
	assert_float_equal(through("clean", estoi), 1, 1e-6);
	assert_float_equal(through("gain:-12,invert", estoi), 1, 1e-3);
}

static void silence_and_other_speech_score_about_0(void **state)
{
	struct sound other = sound_part(&readers, excerpt.count, excerpt.count);

	(void)state;
	assert_float_equal(through("gain:-200", estoi_delayed), 0, 1e-6);
	assert_float_equal(estoi(&excerpt, &other, READERS_RATE), 0, 0.05);
	assert_float_equal(estoi_delayed(&excerpt, &other, READERS_RATE), 0, 0.15);
}

static void a_delay_is_found_even_if_it_changes(void **state)
{
	(void)state;
	assert_true(through("delay:345", estoi) < 0.1);
	assert_true(through("delay:345", estoi_delayed) > 0.999);
	assert_true(through("delay:1345,cut:5.8:0.08", estoi_delayed) > 0.97);
}

static double through_coder(int bit_rate)
{
	struct speech *speech = must(speech_create(READERS_RATE));
	size_t frame = MS_TO_SAMPLES(bit_rate == 700 ? 80 : 40, READERS_RATE);
	struct sound heard = { 0 };
	double score;

	while (heard.count + frame <= readers.count) {
		uint8_t coded[MODE_MAX_PAYLOAD_BYTES];

		speech_encode(speech, bit_rate, readers.samples + heard.count, frame, coded);
		speech_decode(speech, bit_rate, coded, sound_extend(&heard, frame), frame);
	}
	score = estoi_delayed(&readers, &heard, READERS_RATE);
	speech_destroy(speech);
	sound_free(&heard);
	return score;
}

/* Its figures are for other excerpts from the same three packages, hence the margin. */
static void coders_score_as_in_another_implementation(void **state)
{
	const double margin = 0.04;

	(void)state;
	assert_float_equal(through_coder(700), 0.58, margin);
	assert_float_equal(through_coder(3200), 0.74, margin);
	assert_float_equal(through_coder(6000), 0.82, margin);
	assert_float_equal(through_coder(16000), 0.96, margin);
	assert_float_equal(quality_without_dov("amr:12.2"), 0.93, margin);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_copy_scores_1_at_any_level_and_polarity),
		cmocka_unit_test(silence_and_other_speech_score_about_0),
		cmocka_unit_test(a_delay_is_found_even_if_it_changes),
		cmocka_unit_test(coders_score_as_in_another_implementation),
	};

	readers = readers_load();
	excerpt = sound_part(&readers, 0, 10 * READERS_RATE);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
