// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "link/mode.h"
#include "unit/recording.h"
#include "unit/unit.h"
#include "voice/conceal.h"
#include "voice/playout.h"

#define BLOCK MS_TO_TICKS(VOICE_BLOCK_MS)
#define SHORT MS_TO_TICKS(40)
#define LONG MS_TO_TICKS(160)
#define SECOND NARROW_RATE
#define MOST_RESERVE MS_TO_TICKS(40)
#define RAMP_PERIOD 30000

/* A sender whose speech is a ramp, so that each sample heard tells when it was said. */
struct rig {
	struct playout *playout;
	int64_t now; /* the receiver's clock */
	int64_t sent; /* the sender's clock at the next frame */
	int frame;
	double line_delay, drift;
	int64_t deaf_until; /* frames wait until then */
	int16_t heard[BLOCK];
	int disturbed; /* blocks that were not a clean piece of the ramp */
};

static int set_up(void **state)
{
	static struct rig rig;

	rig = (struct rig){ .playout = playout_create(NARROW_RATE),
			    .frame = SHORT,
			    .line_delay = 50 };
	*state = &rig;
	return 0;
}

static int tear_down(void **state)
{
	playout_destroy(((struct rig *)*state)->playout);
	return 0;
}

static void put(struct playout *playout, uint64_t time, const int16_t *samples, size_t count)
{
	playout_put(playout, &(struct playout_frame){ time, samples, count, 0 });
}

static void get(struct playout *playout, int16_t *samples, size_t count)
{
	for (size_t at = 0; at < count; at += MS_TO_TICKS(VOICE_BLOCK_MS))
		playout_get(playout, samples + at);
}

static void run(struct rig *rig, int64_t length)
{
	const int block = BLOCK;
	int16_t frame[LONG];

	for (int64_t end = rig->now + length; rig->now < end; rig->now += BLOCK) {
		while (rig->now >= rig->deaf_until &&
		       (double)(rig->sent + rig->frame) + rig->line_delay <= (double)rig->now) {
			for (int i = 0; i < rig->frame; i++)
				frame[i] = (rig->sent + i) % RAMP_PERIOD;
			put(rig->playout, rig->sent, frame, rig->frame);
			rig->sent += rig->frame;
		}
		get(rig->playout, rig->heard, BLOCK);
		rig->disturbed +=
			(rig->heard[BLOCK - 1] - rig->heard[0] + RAMP_PERIOD) % RAMP_PERIOD !=
			BLOCK - 1;
		rig->line_delay += rig->drift * (double)block;
	}
}

static int64_t delay_of(const struct rig *rig)
{
	int64_t said = rig->now - 1 - lrint(rig->line_delay);

	return (said - rig->heard[BLOCK - 1]) % RAMP_PERIOD;
}

/* Frames are taken a block at a time, so the least possible delay is up to a block over a frame. */
static void assert_least_delay(const struct rig *rig)
{
	assert_in_range(delay_of(rig), rig->frame, rig->frame + BLOCK);
}

static void steady_frames_play_at_once_and_untouched(void **state)
{
	struct rig *rig = *state;

	run(rig, 10 * BLOCK);
	assert_least_delay(rig);
	rig->disturbed = 0;
	run(rig, 10 * SECOND);
	assert_int_equal(rig->disturbed, 0);
	assert_least_delay(rig);
}

static void an_hour_of_drift_adds_no_delay(void **state)
{
	struct rig *rig = *state;

	for (int ppm = 300; ppm >= -300; ppm -= 600) {
		rig->drift = ppm / 1e6;
		rig->disturbed = 0;
		run(rig, 3600 * SECOND);
		rig->drift = 0;
		run(rig, 3 * SECOND);
		assert_least_delay(rig);
		/* The clocks part by 108 blocks. */
		assert_in_range(rig->disturbed, 108, 108 * 5);
	}
}

static void splices_leave_a_bounded_reserve_and_then_none(void **state)
{
	struct rig *rig = *state;

	rig->line_delay = SECOND;
	for (int i = 0; i < 100; i++) {
		rig->line_delay += (int)unit_below(241) - 120;
		run(rig, BLOCK * unit_below(100));
	}
	run(rig, 3 * SECOND);
	assert_in_range(delay_of(rig), rig->frame, rig->frame + BLOCK + MOST_RESERVE);
	run(rig, 10 * SECOND);
	assert_least_delay(rig);
}

static void a_late_burst_adds_no_delay(void **state)
{
	struct rig *rig = *state;

	for (int late = BLOCK; late <= SECOND; late += 7 * BLOCK) {
		rig->deaf_until = rig->now + late;
		run(rig, late + 3 * SECOND);
		assert_least_delay(rig);
	}
}

static void delay_follows_the_length_of_the_frames(void **state)
{
	struct rig *rig = *state;

	run(rig, SECOND);
	rig->frame = LONG;
	run(rig, SECOND);
	assert_least_delay(rig);
	rig->frame = SHORT;
	run(rig, 4 * SECOND);
	assert_least_delay(rig);
}

/*
 * A sender that never pauses repeats speech when its frames grow, and skips some when they shrink.
 */
static void frames_may_overlap_and_leave_gaps(void **state)
{
	struct rig *rig = *state;

	run(rig, SECOND);
	rig->frame = LONG;
	rig->sent -= LONG - SHORT;
	run(rig, SECOND);
	assert_least_delay(rig);
	rig->frame = SHORT;
	rig->sent += LONG - SHORT;
	run(rig, SECOND / 2);
	assert_least_delay(rig);
}

/*
 * Counts the times that the delay changes in a minute, while each frame may be up to @jitter late.
 */
static int count_shifts(struct rig *rig, int one_in, int jitter)
{
	const double usual = rig->line_delay;
	int64_t delay = delay_of(rig);
	int shifts = 0;

	for (int i = 0; i < 60 * SECOND / (2 * SHORT); i++) {
		rig->line_delay = usual + (unit_below(one_in) ? 0 : jitter);
		run(rig, SHORT);
		rig->line_delay = usual;
		run(rig, SHORT);
		shifts += delay_of(rig) != delay;
		delay = delay_of(rig);
	}
	return shifts;
}

static void single_late_frames_leave_the_timing_alone(void **state)
{
	struct rig *rig = *state;

	rig->line_delay = rig->frame;
	run(rig, SECOND);
	assert_int_equal(count_shifts(rig, 10, BLOCK), 0);
}

static void a_jitter_buffer_that_moves_to_and_fro_is_not_followed(void **state)
{
	struct rig *rig = *state;

	for (int i = 0; i < 40; i++) {
		if (i == 10)
			rig->disturbed = 0;
		rig->line_delay = SECOND + i % 2 * MS_TO_TICKS(25);
		run(rig, 3 * SECOND);
	}
	assert_int_equal(rig->disturbed, 0);
}

static void a_line_that_wavers_at_the_edge_of_a_block_is_given_a_reserve(void **state)
{
	struct rig *rig = *state;
	const int block = BLOCK;
	int before = 0;

	for (int i = 0; i < 40; i++) {
		if (i == 10)
			before = rig->disturbed;
		rig->line_delay = block;
		run(rig, 3 * SECOND);
		rig->line_delay = block + 1;
		run(rig, 3 * SHORT);
	}
	assert_in_range(rig->disturbed - before, 0, 20);
	assert_in_range(delay_of(rig), rig->frame, rig->frame + 2 * BLOCK);
}

static void a_new_clock_is_followed_after_forgetting(void **state)
{
	struct rig *rig = *state;

	run(rig, SECOND);
	playout_forget(rig->playout);
	get(rig->playout, rig->heard, BLOCK);
	assert_true(recording_level(rig->heard, BLOCK) == 0);
	rig->now = rig->sent = 0;
	run(rig, 10 * BLOCK);
	assert_least_delay(rig);
}

static void make_vowel(int16_t *samples, int count, double hertz)
{
	for (int i = 0; i < count; i++) {
		double phase = 2 * M_PI * hertz * i / NARROW_RATE;

		samples[i] = (int16_t)(9000 * sin(phase) + 5000 * sin(2 * phase + 1));
	}
}

static void a_lost_frame_is_continued_and_fades(void **state)
{
	struct playout *playout = ((struct rig *)*state)->playout;
	int16_t vowel[2 * LONG], heard[2 * LONG];

	make_vowel(vowel, 2 * LONG, 123);
	put(playout, 0, vowel, LONG);
	get(playout, heard, ARRAY_SIZE(heard));
	for (int i = LONG; i < LONG + MS_TO_TICKS(10); i++)
		assert_true(abs(heard[i] - vowel[i]) < 500);
	for (int at = LONG + BLOCK; at < LONG + MS_TO_TICKS(CONCEAL_FADE_MS); at += BLOCK)
		assert_true(recording_level(heard + at, BLOCK) <
			    recording_level(heard + at - BLOCK, BLOCK) - 2);
	assert_true(recording_level(heard + LONG + MS_TO_TICKS(CONCEAL_FADE_MS),
				    LONG - MS_TO_TICKS(CONCEAL_FADE_MS)) == 0);
}

static void loss_lateness_and_cuts_never_click(void **state)
{
	struct playout *playout = ((struct rig *)*state)->playout;
	static int16_t vowel[20 * SECOND], heard[20 * SECOND];

	for (int hertz = 70; hertz < 300; hertz += 37) {
		int sent = 0, late = 0;

		make_vowel(vowel, ARRAY_SIZE(vowel), hertz);
		playout_forget(playout);
		for (int now = 0; now < 20 * SECOND; now += BLOCK) {
			if (!unit_below(100))
				late = BLOCK * unit_below(8);
			for (; sent + SHORT + late <= now; sent += SHORT)
				if (unit_below(5))
					put(playout, sent, vowel + sent, SHORT);
			get(playout, heard + now, BLOCK);
		}
		assert_in_range(recording_steepest(heard, ARRAY_SIZE(heard)), 1,
				recording_steepest(vowel, SECOND) * 3 / 2);
	}
}

int main(void)
{
#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
	const struct CMUnitTest tests[] = {
		CASE(steady_frames_play_at_once_and_untouched),
		CASE(an_hour_of_drift_adds_no_delay),
		CASE(splices_leave_a_bounded_reserve_and_then_none),
		CASE(a_late_burst_adds_no_delay),
		CASE(delay_follows_the_length_of_the_frames),
		CASE(frames_may_overlap_and_leave_gaps),
		CASE(single_late_frames_leave_the_timing_alone),
		CASE(a_jitter_buffer_that_moves_to_and_fro_is_not_followed),
		CASE(a_line_that_wavers_at_the_edge_of_a_block_is_given_a_reserve),
		CASE(a_new_clock_is_followed_after_forgetting),
		CASE(a_lost_frame_is_continued_and_fades),
		CASE(loss_lateness_and_cuts_never_click),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
