// SPDX-License-Identifier: GPL-2.0-or-later
/* Frames from a sealer to an opener, without sound. */
#include <stdlib.h>
#include <string.h>

#include "call/session/opener.h"
#include "call/session/sealer.h"
#include "unit/hex.h"
#include "unit/unit.h"

static struct sealer sealer;
static struct opener opener;
static struct opened_frame opened;

struct sealed {
	enum mode_id mode;
	uint64_t index;
	uint8_t bytes[MODE_MAX_FRAME_BYTES];
};

static const uint8_t silence[MODE_MAX_PAYLOAD_BYTES];

static int release(void **state)
{
	(void)state;
	keyring_release(&sealer.keys);
	opener_release(&opener);
	memset(&sealer, 0, sizeof(sealer));
	memset(&opener, 0, sizeof(opener));
	return 0;
}

static void start(bool paper)
{
	struct key root;

	release(NULL);
	unit_fill(&root, sizeof(root));
	assert_int_equal(keyring_init(&sealer.keys, paper), 0);
	assert_int_equal(opener_init(&opener, paper), 0);
	sealer_start(&sealer, &root);
	opener_start(&opener, &root);
	opener_tick(&opener, 100 * NARROW_RATE);
	opener_expect(&opener, opener.line_time);
}

static struct sealed seal(enum mode_id mode)
{
	struct sealed sealed = { .mode = mode };

	sealed.index = sealer_seal(&sealer, mode, false, MODE_2400, silence, sealed.bytes);
	return sealed;
}

/* As a guess of that rank at a frame that starts now. */
static enum link_verdict offer(const struct sealed *sealed, unsigned int rank)
{
	const struct link_frame frame = { .mode = sealed->mode,
					  .start = opener.line_time,
					  .rank = rank,
					  .bytes = sealed->bytes };
	enum link_verdict verdict = opener_open(&opener, &frame, &opened);

	if (verdict == LINK_ACCEPT) {
		assert_int_equal(opened.index, sealed->index);
		assert_memory_equal(opened.payload, silence, mode_get(sealed->mode)->payload_bytes);
	}
	return verdict;
}

static bool arrives(const struct sealed *sealed)
{
	bool accepted = offer(sealed, 0) == LINK_ACCEPT;

	opener_tick(&opener, mode_get(sealed->mode)->frame_ticks);
	return accepted;
}

static bool next_arrives(enum mode_id mode)
{
	struct sealed sealed = seal(mode);

	return arrives(&sealed);
}

static void the_index_counts_time_across_modes(void **state)
{
	uint64_t time = 0;

	(void)state;
	start(false);
	for (int i = 0; i < 1000; i++) {
		enum mode_id mode = unit_below(MODE_3200 + 1);

		assert_true(next_arrives(mode));
		assert_int_equal(opened.index * MS_TO_TICKS(40), time);
		assert_int_equal(opened.control, MODE_2400);
		time += mode_get(mode)->frame_ticks;
	}
	assert_int_equal(opener.frames_ok, 1000);
	assert_int_equal(opener.frames_lost, 0);
}

static void replayed_and_reordered_frames_are_refused(void **state)
{
	(void)state;
	for (int mode = 0; mode < NARROW_MODE_COUNT; mode++) {
		struct sealed frames[20];

		start(mode_get(mode)->paper);
		for (size_t i = 0; i < ARRAY_SIZE(frames); i++) {
			frames[i] = seal(mode);
			if (i % 4 == 2)
				opener_tick(&opener, mode_get(mode)->frame_ticks);
			else
				assert_true(arrives(&frames[i]));
		}
		for (size_t i = 0; i < ARRAY_SIZE(frames); i++)
			assert_false(arrives(&frames[i]));
		assert_int_equal(opener.frames_lost, 5);
	}
}

static void a_reflected_frame_is_known_and_does_not_verify(void **state)
{
	struct sealed sealed;
	struct key other;

	(void)state;
	start(false);
	unit_fill(&other, sizeof(other));
	opener_start(&opener, &other);
	sealed = seal(MODE_1200);
	assert_false(arrives(&sealed));
	assert_true(sealer_made(&sealer, sealed.bytes));
	unit_fill(sealed.bytes, sizeof(sealed.bytes));
	assert_false(sealer_made(&sealer, sealed.bytes));
}

static void a_numbered_call_takes_no_paper_frame(void **state)
{
	struct sealed sealed;

	(void)state;
	start(true);
	sealed = seal(MODE_PAPER_LOW);
	assert_true(arrives(&sealed));
	start(false);
	assert_false(arrives(&sealed));
}

/* Has the line's delay change by @ms: frames are skipped, or the line stands still. */
static void jump(enum mode_id mode, int ms)
{
	start(mode_get(mode)->paper);
	assert_true(next_arrives(mode));
	opener_tick(&opener, MAX(MS_TO_TICKS(ms), 0));
	for (int skipped = 0; skipped < -MS_TO_TICKS(ms); skipped += mode_get(mode)->frame_ticks)
		seal(mode);
}

static void the_index_is_found_a_few_seconds_either_way_and_no_further(void **state)
{
	(void)state;
	for (int ms = -3800; ms <= 3800; ms += 95) {
		jump(MODE_3200, ms);
		assert_true(next_arrives(MODE_3200));
	}
	jump(MODE_3200, 4200);
	assert_false(next_arrives(MODE_3200));
	jump(MODE_3200, -4200);
	assert_false(next_arrives(MODE_3200));
}

/* Returns the seconds for which speech can be held back in all, by steps of @ms. */
static double most_held_back(enum mode_id mode, int ms)
{
	int steps = 0;

	jump(mode, 0);
	for (bool accepted = true; accepted && steps < 1000; steps += accepted) {
		opener_tick(&opener, MS_TO_TICKS(ms));
		accepted = false;
		for (int i = 0; i < 3; i++)
			accepted = next_arrives(mode);
	}
	return steps * ms / 1000.0;
}

static void speech_is_held_back_4_s_at_most_in_steps_of_any_size(void **state)
{
	(void)state;
	for (int mode = 0; mode < MODE_COUNT; mode++) {
		for (int ms = 10; ms < 4000; ms *= 3) {
			double held = most_held_back(mode, ms);

			assert_true(held > 4 - ms / 1000.0 - 0.001 && held < 4.2);
		}
	}
}

static void a_delay_that_comes_and_goes_does_not_add_up(void **state)
{
	(void)state;
	jump(MODE_3200, 0);
	for (int i = 0; i < 20; i++) {
		opener_tick(&opener, SECONDS(3));
		assert_true(next_arrives(MODE_3200));
		for (int skipped = 0; skipped < 3000 / 40; skipped++)
			seal(MODE_3200);
		assert_true(next_arrives(MODE_3200));
	}
}

static void a_replayed_handshake_does_not_hold_back_the_first_frame(void **state)
{
	(void)state;
	for (int seconds = 1; seconds < 12; seconds += 2) {
		start(false);
		opener_tick(&opener, SECONDS(seconds));
		opener_expect(&opener, opener.line_time);
		assert_int_equal(next_arrives(MODE_3200), seconds <= 6);
	}
}

static void frames_carry_five_control_bits_in_every_mode(void **state)
{
	struct key root;

	(void)state;
	start(false);
	unit_fill(&root, sizeof(root));
	sealer_start(&sealer, &root);
	opener_start(&opener, &root);
	for (int i = 0; i < 2000; i++) {
		struct sealed sealed = { .mode = unit_below(MODE_COUNT) };
		const unsigned int control = unit_below(32);

		if (mode_get(sealed.mode)->paper)
			continue;
		sealed.index =
			sealer_seal(&sealer, sealed.mode, false, control, silence, sealed.bytes);
		if (i % 100 > 70)
			continue; /* the line drops it, and closes the gap */
		assert_true(arrives(&sealed));
		assert_int_equal(opened.control, control);
	}
}

static void a_paper_counter_that_jumps_needs_a_second_frame(void **state)
{
	struct sealed wrong;

	(void)state;
	jump(MODE_PAPER_LOW, -2000);
	assert_false(next_arrives(MODE_PAPER_LOW));
	assert_true(next_arrives(MODE_PAPER_LOW));

	wrong = seal(MODE_PAPER_LOW);
	wrong.bytes[mode_get(MODE_PAPER_LOW)->frame_bytes - 1] += 20;
	assert_false(arrives(&wrong));
	assert_true(next_arrives(MODE_PAPER_LOW));
}

static void it_follows_an_hour_of_drift(void **state)
{
	(void)state;
	start(false);
	for (int i = 0; i < 3600 * 1000 / 160; i++) {
		struct sealed sealed = seal(MODE_700);

		/* Late in the list, where it gets no search; and 390 ppm slow. */
		assert_int_equal(offer(&sealed, 100), LINK_ACCEPT);
		opener_tick(&opener, mode_get(MODE_700)->frame_ticks + i % 2);
	}
}

static int compare(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(uint64_t));
}

/* The payload is constant, so the same key and counter would give the same ciphertext. */
static void no_key_stream_repeats_across_modes_or_the_16_bit_wrap(void **state)
{
	static uint64_t seen[(1 << 16) + 1000];

	(void)state;
	for (int paper = 0; paper < 2; paper++) {
		start(paper);
		for (size_t i = 0; i < ARRAY_SIZE(seen); i++) {
			struct sealed sealed =
				seal(paper ? MODE_PAPER_LOW : unit_below(MODE_3200 + 1));

			memcpy(&seen[i], sealed.bytes, sizeof(seen[i]));
			if (i % 64 == 0)
				assert_int_equal(offer(&sealed, 0), LINK_ACCEPT);
			opener_tick(&opener, mode_get(sealed.mode)->frame_ticks);
		}
		assert_true(opened.index > 1 << 16);
		qsort(seen, ARRAY_SIZE(seen), sizeof(*seen), compare);
		for (size_t i = 1; i < ARRAY_SIZE(seen); i++)
			assert_true(seen[i] != seen[i - 1]);
	}
}

static void endless_guesses_run_out_of_checks_but_starve_no_true_frame(void **state)
{
	(void)state;
	start(false);
	for (int i = 0; i < 100; i++) {
		struct sealed sealed = seal(MODE_3200), wrong = sealed;
		unsigned int rank = INDEX_SEARCH_RANKS;

		wrong.bytes[0] ^= 1;
		while (offer(&wrong, rank) == LINK_WRONG)
			assert_in_range(rank++, 0, i ? 1024 * 40 / 1000 + 3 : TAG_CHECKS_SAVED);
		assert_true(arrives(&sealed));
	}
}

static void frames_count_as_lost_during_a_dropout_and_only_once(void **state)
{
	(void)state;
	start(false);
	assert_true(next_arrives(MODE_1200));
	for (int i = 0; i < 100; i++) {
		seal(MODE_1200);
		opener_tick(&opener, mode_get(MODE_1200)->frame_ticks);
		opener_count_overdue(&opener);
	}
	assert_in_range(opener.frames_lost, 80, 100);
	assert_true(next_arrives(MODE_1200));
	assert_int_equal(opener.frames_lost, 100);
}

static void after_a_hold_of_hours_the_first_frame_is_found_and_none_is_lost(void **state)
{
	const int minutes = 8 * 60;

	(void)state;
	for (int ppm = -500; ppm <= 500; ppm += 1000) {
		start(false);
		assert_true(next_arrives(MODE_1200));
		for (int i = 0; i < minutes; i++) {
			opener_tick(&opener, SECONDS(60));
			opener_excuse(&opener);
		}
		sealer.time += (int64_t)minutes * SECONDS(60) * (1000000 + ppm) / 1000000;
		assert_true(next_arrives(MODE_1200));
		assert_int_equal(opener.frames_lost, 0);
	}
}

static void a_hold_adds_only_the_clocks_drift_to_what_may_be_held_back(void **state)
{
	(void)state;
	for (int late_ms = 5600; late_ms <= 6000; late_ms += 400) {
		start(false);
		assert_true(next_arrives(MODE_1200));
		for (int minute = 0; minute < 60; minute++) {
			opener_tick(&opener, SECONDS(60));
			opener_excuse(&opener);
		}
		sealer.time += SECONDS(3600) - MS_TO_TICKS(late_ms);
		assert_int_equal(next_arrives(MODE_1200), late_ms <= 4000 + 1800);
	}
}

/* Computed from Documentation/post-quantum.md with Python's `cryptography`. */
static void a_marked_frame_differs_in_its_tag_alone_and_must_be_allowed(void **state)
{
	struct sealed sealed = { .mode = MODE_3200 };
	uint8_t counting[KEY_BYTES];

	(void)state;
	start(false);
	sealed.index = sealer_seal(&sealer, sealed.mode, true, 0, silence, sealed.bytes);
	assert_int_equal(offer(&sealed, 0), LINK_WRONG);
	opener_allow_marks(&opener);
	assert_true(arrives(&sealed) && opened.marked);
	assert_true(next_arrives(MODE_3200) && !opened.marked);

	for (int i = 0; i < KEY_BYTES; i++)
		counting[i] = i;
	sealer_start(&sealer, (const struct key *)counting);
	sealer.time = 0x0123456789ab * INDEX_STEP;
	sealer_seal(&sealer, MODE_3200, true, 7, counting, sealed.bytes);
	assert_hex_equal(sealed.bytes, "e4e4409bcd3ffe387e6e7079ef4dbc033b85382dbf");
}

static void the_first_frame_under_the_next_root_ends_the_present_one(void **state)
{
	struct key roots[2];

	(void)state;
	unit_fill(roots, sizeof(roots));
	start(false);
	sealer_start(&sealer, &roots[0]);
	opener_start(&opener, &roots[0]);
	opener_await_root(&opener, &roots[1]);
	assert_true(next_arrives(MODE_700) && !opened.changed_root);
	sealer_change_root(&sealer, &roots[1]);
	assert_true(next_arrives(MODE_9600) && opened.changed_root);
	assert_true(next_arrives(MODE_1200) && !opened.changed_root);
	sealer_change_root(&sealer, &roots[0]);
	assert_false(next_arrives(MODE_1200));
}

static void each_tag_that_a_guess_is_compared_with_draws_on_the_budget(void **state)
{
	(void)state;
	for (int tags = 1; tags <= 3; tags++) {
		struct sealed wrong;
		int guesses = 0;

		start(false);
		if (tags > 1)
			opener_allow_marks(&opener);
		if (tags > 2)
			opener_await_root(&opener, &(struct key){ { 1 } });
		wrong = seal(MODE_3200);
		wrong.bytes[0] ^= 1;
		while (offer(&wrong, 9) == LINK_WRONG)
			guesses++;
		assert_int_equal(guesses, (TAG_CHECKS_SAVED - TAG_CHECKS_RESERVED) / tags);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_index_counts_time_across_modes),
		cmocka_unit_test(replayed_and_reordered_frames_are_refused),
		cmocka_unit_test(a_reflected_frame_is_known_and_does_not_verify),
		cmocka_unit_test(a_numbered_call_takes_no_paper_frame),
		cmocka_unit_test(the_index_is_found_a_few_seconds_either_way_and_no_further),
		cmocka_unit_test(speech_is_held_back_4_s_at_most_in_steps_of_any_size),
		cmocka_unit_test(a_delay_that_comes_and_goes_does_not_add_up),
		cmocka_unit_test(a_replayed_handshake_does_not_hold_back_the_first_frame),
		cmocka_unit_test(frames_carry_five_control_bits_in_every_mode),
		cmocka_unit_test(a_paper_counter_that_jumps_needs_a_second_frame),
		cmocka_unit_test(it_follows_an_hour_of_drift),
		cmocka_unit_test(no_key_stream_repeats_across_modes_or_the_16_bit_wrap),
		cmocka_unit_test(endless_guesses_run_out_of_checks_but_starve_no_true_frame),
		cmocka_unit_test(frames_count_as_lost_during_a_dropout_and_only_once),
		cmocka_unit_test(after_a_hold_of_hours_the_first_frame_is_found_and_none_is_lost),
		cmocka_unit_test(a_hold_adds_only_the_clocks_drift_to_what_may_be_held_back),
		cmocka_unit_test(a_marked_frame_differs_in_its_tag_alone_and_must_be_allowed),
		cmocka_unit_test(the_first_frame_under_the_next_root_ends_the_present_one),
		cmocka_unit_test(each_tag_that_a_guess_is_compared_with_draws_on_the_budget),
	};

	crypto_init();
	return cmocka_run_group_tests(tests, NULL, release);
}
