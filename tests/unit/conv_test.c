// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fec/conv.h"
#include "unit.h"

/* A message, and its soft values after a noisy line. */
struct frame {
	enum conv_rate rate;
	int size, bits;
	uint8_t bytes[CONV_MAX_BYTES];
	int8_t soft[CONV_MAX_CODED_BITS];
};

/* Nearly Gaussian, with a deviation of @sigma. */
static int noise(int sigma)
{
	int sum = 0;

	for (int i = 0; i < 12; i++)
		sum += (int)unit_below(1001) - 500;
	return sum * sigma / 1000;
}

/* Sends @sent of the coded bits, evenly spread, at a level of 32. */
static struct frame send_frame(enum conv_rate rate, int size, int sent, int sigma)
{
	struct frame frame = { .rate = rate, .size = size, .bits = 8 * size * rate };
	uint8_t coded[CONV_MAX_CODED_BITS];

	unit_fill(frame.bytes, size);
	conv_encode(rate, frame.bytes, size, coded);
	for (int i = 0; i < frame.bits; i++) {
		int value = (coded[i] ? -32 : 32) + noise(sigma);

		if ((i + 1) * sent / frame.bits > i * sent / frame.bits)
			frame.soft[i] = CLAMP(value, INT8_MIN, INT8_MAX);
	}
	return frame;
}

static int cost_of(const struct frame *frame, const uint8_t *bytes)
{
	uint8_t coded[CONV_MAX_CODED_BITS];
	int cost = 0;

	conv_encode(frame->rate, bytes, frame->size, coded);
	for (int i = 0; i < frame->bits; i++)
		cost += coded[i] != (frame->soft[i] < 0) ? abs(frame->soft[i]) : 0;
	return cost;
}

/* Returns the place of the true message in the list, or CONV_MAX_LIST; and the last cost seen. */
static int find_rank(struct conv_decoder *dec, const struct frame *frame, int *cost)
{
	uint8_t bytes[CONV_MAX_BYTES];
	int rank = 0;

	*cost = conv_decode(dec, frame->rate, frame->soft, frame->size, bytes);
	for (; memcmp(bytes, frame->bytes, frame->size) != 0; rank++)
		if (!conv_next(dec, bytes, cost))
			return CONV_MAX_LIST;
	return rank;
}

static void one_bit_gives_the_generators_round_the_end_of_the_frame(void **state)
{
	/* 3GPP TS 25.212, section 4.2.3.1. */
	static const int generators[][CONV_THIRD] = {
		[CONV_HALF] = { 0561, 0753 },
		[CONV_THIRD] = { 0557, 0663, 0711 },
	};
	static const uint8_t bytes[] = { 0, 0, 0x08 };
	uint8_t coded[CONV_MAX_CODED_BITS];

	(void)state;
	for (int rate = CONV_HALF; rate <= CONV_THIRD; rate++) {
		conv_encode(rate, bytes, sizeof(bytes), coded);
		for (int age = 0; age < 24; age++)
			for (int i = 0; i < rate; i++)
				assert_int_equal(coded[(20 + age) % 24 * rate + i],
						 age < 9 && generators[rate][i] >> (8 - age) & 1);
	}
}

static void clean_frames_of_every_size_decode_at_no_cost(void **state)
{
	for (int rate = CONV_HALF; rate <= CONV_THIRD; rate++) {
		for (int size = 2; size <= CONV_MAX_BYTES; size++) {
			struct frame frame = send_frame(rate, size, 8 * size * rate, 0);
			int cost;

			assert_int_equal(find_rank(*state, &frame, &cost), 0);
			assert_int_equal(cost, 0);
		}
	}
}

static int compare_messages(const void *a, const void *b)
{
	return memcmp(a, b, CONV_MAX_BYTES);
}

static void check_whole_list(struct conv_decoder *dec, const struct frame *frame)
{
	static uint8_t list[CONV_MAX_LIST + 1][CONV_MAX_BYTES];
	int count = 0, previous = 0, cost;

	memset(list, 0, sizeof(list));
	cost = conv_decode(dec, frame->rate, frame->soft, frame->size, list[0]);
	do {
		assert_in_range(count, 0, CONV_MAX_LIST - 1);
		assert_int_equal(cost, cost_of(frame, list[count]));
		assert_true(cost >= previous);
		previous = cost;
	} while (conv_next(dec, list[++count], &cost));
	assert_false(conv_next(dec, list[count], &cost));

	qsort(list, count, sizeof(list[0]), compare_messages);
	for (int i = 1; i < count; i++)
		assert_true(compare_messages(list[i - 1], list[i]));
}

static void lists_hold_different_messages_with_true_and_rising_costs(void **state)
{
	/* The last drowns the signal, and leaves only the extreme values. */
	static const int sigmas[] = { 0, 25, 40, 100000 };

	for (int round = 0; round < 120; round++) {
		enum conv_rate rate = CONV_HALF + unit_below(2);
		int size = 1 + round % CONV_MAX_BYTES;
		int sent = round % 5 ? unit_below(8 * size * rate) : 8 * size * rate;
		struct frame frame = send_frame(rate, size, sent, sigmas[round % 4]);

		check_whole_list(*state, &frame);
	}
}

static void a_list_ends_the_one_before(void **state)
{
	struct frame first = send_frame(CONV_THIRD, CONV_MAX_BYTES, 500, 100);
	struct frame second = send_frame(CONV_HALF, 10, 160, 30);
	uint8_t bytes[CONV_MAX_BYTES];
	int cost;

	conv_decode(*state, first.rate, first.soft, first.size, bytes);
	assert_true(conv_next(*state, bytes, &cost));
	check_whole_list(*state, &second);
}

/* An ideal list would hold every message that is cheaper than its last: here, the one sent. */
static void lists_save_most_failed_frames_and_skip_few_likely_messages(void **state)
{
	static const struct {
		enum conv_rate rate;
		int size, sent, sigma;
	} codes[] = {
		{ CONV_THIRD, 19, 360, 31 }, /* Eb/N0 = 1 dB */
		{ CONV_HALF, 21, 240, 20 }, /* Eb/N0 = 2.6 dB */
	};
	const int frames = 1500;

	for (size_t c = 0; c < ARRAY_SIZE(codes); c++) {
		int failed = 0, lost = 0, skipped = 0;

		for (int i = 0; i < frames; i++) {
			struct frame frame = send_frame(codes[c].rate, codes[c].size, codes[c].sent,
							codes[c].sigma);
			int cost, rank = find_rank(*state, &frame, &cost);

			failed += rank > 0;
			lost += rank == CONV_MAX_LIST;
			skipped += cost_of(&frame, frame.bytes) < cost;
		}
		printf("# of %d frames, %d failed, %d were lost, and %d skipped\n", frames, failed,
		       lost, skipped);
		assert_in_range(failed, frames / 50, frames / 4);
		assert_in_range(lost, 0, failed / 10);
		assert_in_range(skipped, 0, frames / 200);
	}
}

static void erased_bits_are_filled_in_wherever_they_lie(void **state)
{
	for (int start = 0; start < 8 * 19 * CONV_HALF; start++) {
		struct frame frame = send_frame(CONV_HALF, 19, 8 * 19 * CONV_HALF, 0);
		int cost;

		/* Twelve steps wiped out leave four bits open, and so sixteen messages tied. */
		for (int i = 0; i < 12 * CONV_HALF; i++)
			frame.soft[(start + i) % frame.bits] = 0;
		assert_in_range(find_rank(*state, &frame, &cost), 0, 15);
	}
}

static int create(void **state)
{
	*state = conv_create();
	return !*state;
}

static int destroy(void **state)
{
	conv_destroy(*state);
	return 0;
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(one_bit_gives_the_generators_round_the_end_of_the_frame),
		cmocka_unit_test(clean_frames_of_every_size_decode_at_no_cost),
		cmocka_unit_test(lists_hold_different_messages_with_true_and_rising_costs),
		cmocka_unit_test(a_list_ends_the_one_before),
		cmocka_unit_test(lists_save_most_failed_frames_and_skip_few_likely_messages),
		cmocka_unit_test(erased_bits_are_filled_in_wherever_they_lie),
	};

	return cmocka_run_group_tests(tests, create, destroy);
}
