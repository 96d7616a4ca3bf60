// SPDX-License-Identifier: GPL-2.0-or-later
/* The parts of a one-way message that need no signal: the opening, the parity and the index. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "message/index.h"
#include "message/opening.h"
#include "message/parity.h"
#include "unit/unit.h"

static void any_two_frames_give_the_opening(void **state)
{
	uint8_t frames[MESSAGE_OPENING_FRAMES][OPENING_FRAME_BYTES];
	struct opening sent, got;

	(void)state;
	assert_int_equal(mode_get(MODE_700)->frame_bytes, OPENING_FRAME_BYTES);
	unit_fill(&sent, sizeof(sent));
	opening_to_frames(&sent, frames);
	for (int a = 0; a < MESSAGE_OPENING_FRAMES; a++) {
		assert_int_equal(opening_frame_number(frames[a]), a);
		for (int b = 0; b < MESSAGE_OPENING_FRAMES; b++) {
			assert_int_equal(opening_from_frames(&got, frames[a], frames[b]), a != b);
			if (a != b)
				assert_memory_equal(&got, &sent, sizeof(sent));
		}
	}
	for (int bit = 0; bit < 8 * OPENING_FRAME_BYTES; bit++) {
		frames[0][bit / 8] ^= 1 << bit % 8;
		assert_int_equal(opening_frame_number(frames[0]), -EBADMSG);
		assert_false(opening_from_frames(&got, frames[0], frames[1]));
		frames[0][bit / 8] ^= 1 << bit % 8;
	}
}

static void fields_past_the_limits_are_refused(void **state)
{
	static const struct message_info wrong[] = {
		{ MODE_700, MESSAGE_DATA + 1, 0, 0, 0 },
		{ MODE_700, MESSAGE_DATA, MESSAGE_MAX_PARITY + 1, 0, 0 },
		{ MODE_700, MESSAGE_DATA, 0, MESSAGE_MAX_BYTES + 1, 0 },
		{ MODE_700, MESSAGE_SPEECH, 0, 1, 0 },
		{ MODE_700, MESSAGE_SPEECH, 0, 0, MESSAGE_MAX_RECIPIENTS + 1 },
		{ MODE_PAPER_LOW, MESSAGE_SPEECH, 0, 0, 1 },
	};
	const struct message_info most = { MODE_PAPER_HIGH, MESSAGE_DATA, 100, MESSAGE_MAX_BYTES,
					   0 };
	const uint8_t salt[MESSAGE_SALT_BYTES] = { 0 };
	struct message_info info;
	struct opening opening;

	(void)state;
	opening_describe(&opening, &most, salt);
	assert_true(opening_parse(&opening, &info));
	assert_memory_equal(&info, &most, sizeof(info));
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++) {
		opening_describe(&opening, &wrong[i], salt);
		assert_false(opening_parse(&opening, &info));
	}
}

static void every_layout_fits_its_words_and_the_receivers_room(void **state)
{
	(void)state;
	for (int i = 0; i < 200000; i++) {
		struct message_info info = { unit_below(MODE_COUNT), MESSAGE_DATA, unit_below(101),
					     MESSAGE_MAX_BYTES >> unit_below(22), 0 };
		struct parity_layout layout, largest;

		info.length -= unit_below(MIN(info.length, 4096) + 1);
		layout = parity_layout(&info);
		assert_true(layout.frames <= 255 * layout.groups);
		assert_true((layout.frames - layout.content_frames) * 100 >=
			    layout.content_frames * info.parity);
		assert_true(info.parity || layout.frames == layout.content_frames);
		largest = parity_layout(&(struct message_info){ info.mode, MESSAGE_DATA, 100,
								MESSAGE_MAX_BYTES, 0 });
		assert_true(layout.frames <= largest.frames + largest.groups);
	}
}

/* Loses @count frames, in a run or at random. Returns whether all come back. */
static bool survives(const struct parity_layout *layout, uint32_t count, bool in_a_run)
{
	static uint8_t sent[30000], got[sizeof(sent)];
	size_t size = layout->frame_bytes;
	uint32_t at = unit_below(layout->frames - count + 1);
	bool present[sizeof(sent) / 12], whole = true;

	unit_fill(sent, layout->content_frames * size);
	parity_add(layout, sent);
	memcpy(got, sent, sizeof(got));
	memset(present, true, sizeof(present));
	for (; count; count--) {
		while (!present[at])
			at = in_a_run ? at + 1 : unit_below(layout->frames);
		present[at] = false;
		memset(got + at * size, 0, size);
	}
	parity_repair(layout, got, present);
	for (size_t i = 0; i < layout->frames * size; i++) {
		assert_int_equal(got[i], present[i / size] ? sent[i] : 0);
		whole &= present[i / size];
	}
	return whole;
}

static void default_parity_mends_5_percent_or_2_seconds_of_10_kb(void **state)
{
	(void)state;
	for (int mode = 0; mode < NARROW_MODE_COUNT; mode++) {
		struct message_info info = { mode, MESSAGE_DATA, MESSAGE_DEFAULT_PARITY, 10000, 0 };
		struct parity_layout layout = parity_layout(&info);
		uint32_t parity = layout.frames - layout.content_frames;

		for (int i = 0; i < 10; i++) {
			assert_true(survives(&layout, DIV_ROUND_UP(layout.frames, 20), false));
			assert_true(
				survives(&layout, message_frames(mode, MS_TO_TICKS(2400)), true));
		}
		assert_true(survives(&layout, parity, true));
		assert_false(survives(&layout, parity + 1, true));
	}
}

/* A receiver's index finder, and a line on which the test places frames. */
struct rig {
	struct index_finder finder;
	uint64_t now;
	uint32_t delivered;
};

static void count_frame(void *owner, uint32_t index, const uint8_t *payload)
{
	assert_memory_equal(payload, &index, sizeof(index));
	((struct rig *)owner)->delivered++;
}

static void rig_start(struct rig *rig, enum mode_id id)
{
	const struct mode *mode = mode_get(id);

	*rig = (struct rig){ .finder = { .cipher = frame_cipher_create(),
					 .mode = mode,
					 .limit = message_max_speech_frames(id),
					 .deliver = count_frame,
					 .owner = rig } };
	frame_cipher_set_key(rig->finder.cipher, &(struct key){ { 1 } }, mode->name,
			     mode->payload_bytes, mode->paper);
}

static void rig_wait(struct rig *rig, uint64_t samples)
{
	rig->now += samples;
	tag_budget_earn(&rig->finder.budget, TICKS_TO_US(samples));
}

/* Returns how many frames were delivered meanwhile. */
static uint32_t rig_send(struct rig *rig, uint32_t index, uint32_t count)
{
	uint8_t payload[MODE_MAX_PAYLOAD_BYTES] = { 0 }, bytes[MODE_MAX_FRAME_BYTES];
	struct frame_cipher *cipher = rig->finder.cipher;

	for (rig->delivered = 0; count; count--, index++) {
		memcpy(payload, &index, sizeof(index));
		frame_seal(cipher, index, index_control(cipher, index), payload, bytes);
		index_offer(&rig->finder,
			    &(struct link_frame){ .start = rig->now, .bytes = bytes });
		rig_wait(rig, rig->finder.mode->frame_ticks);
	}
	return rig->delivered;
}

static void no_frame_is_lost_after_any_cut_or_pause(void **state)
{
	struct rig rig;

	(void)state;
	for (int i = 0; i < 600; i++) {
		uint32_t most, cut, pause;

		rig_start(&rig, i % NARROW_MODE_COUNT);
		most = rig.finder.mode->paper ? 57000 : rig.finder.limit - 10;
		cut = unit_below(1 + (most >> unit_below(16)));
		pause = unit_below(1 + (most >> unit_below(16))) * rig.finder.mode->frame_ticks;
		assert_int_equal(rig_send(&rig, 0, 5), 5);
		rig_wait(&rig, i / 6 % 3 == 0 ? 0 : pause + unit_below(300));
		assert_int_equal(rig_send(&rig, 5 + (i / 6 % 3 == 1 ? 0 : cut), 3), 3);
		frame_cipher_destroy(rig.finder.cipher);
	}
}

static void silence_longer_than_the_counter_is_bridged_by_the_clock(void **state)
{
	struct rig rig;

	(void)state;
	for (int mode = 0; mode < NARROW_MODE_COUNT; mode++) {
		rig_start(&rig, mode);
		assert_int_equal(rig_send(&rig, 0, 5), 5);
		/* With a clock that is 300 ppm off. */
		rig_wait(&rig, 80024ULL * rig.finder.mode->frame_ticks);
		assert_int_equal(rig_send(&rig, 80005, 3), 3);
		frame_cipher_destroy(rig.finder.cipher);
	}
}

static void a_repeated_stretch_is_not_delivered_twice(void **state)
{
	struct rig rig;

	(void)state;
	for (int mode = 0; mode < NARROW_MODE_COUNT; mode++) {
		rig_start(&rig, mode);
		assert_int_equal(rig_send(&rig, 0, 100), 100);
		assert_int_equal(rig_send(&rig, 40, 60), 0);
		assert_int_equal(rig_send(&rig, 100, 10), 10);
		frame_cipher_destroy(rig.finder.cipher);
	}
}

static void a_search_goes_on_where_its_budget_ended(void **state)
{
	struct rig rig;

	(void)state;
	rig_start(&rig, MODE_3200);
	while (tag_budget_take(&rig.finder.budget, 1))
		continue;
	assert_int_equal(rig_send(&rig, 200000, 5), 0);
	assert_int_equal(rig_send(&rig, 200005, 25), 30);
	frame_cipher_destroy(rig.finder.cipher);
}

static void one_false_paper_frame_derails_nothing(void **state)
{
	struct rig rig;

	(void)state;
	rig_start(&rig, MODE_PAPER_LOW);
	for (uint32_t index = 0; index < 3000; index += 3) {
		assert_int_equal(rig_send(&rig, index, 2), 2);
		/* In the place of frame index + 2. */
		assert_int_equal(rig_send(&rig, index + 3 + unit_below(index % 2 ? 8 : 60000), 1),
				 0);
	}
	frame_cipher_destroy(rig.finder.cipher);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_two_frames_give_the_opening),
		cmocka_unit_test(fields_past_the_limits_are_refused),
		cmocka_unit_test(every_layout_fits_its_words_and_the_receivers_room),
		cmocka_unit_test(default_parity_mends_5_percent_or_2_seconds_of_10_kb),
		cmocka_unit_test(no_frame_is_lost_after_any_cut_or_pause),
		cmocka_unit_test(silence_longer_than_the_counter_is_bridged_by_the_clock),
		cmocka_unit_test(a_repeated_stretch_is_not_delivered_twice),
		cmocka_unit_test(a_search_goes_on_where_its_budget_ended),
		cmocka_unit_test(one_false_paper_frame_derails_nothing),
	};

	crypto_init();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
