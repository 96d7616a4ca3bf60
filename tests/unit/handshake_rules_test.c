// SPDX-License-Identifier: GPL-2.0-or-later
/* The rules that keep the handshake sound when the line misbehaves. */
#include <string.h>

#include "call/handshake/hello.h"
#include "unit/exchange.h"
#include "unit/unit.h"

static struct hello hellos[2];

/* Notes the first hello of each side, whose commitment is that side's address. */
static void overhear(struct exchange *x)
{
	struct hello_half half;

	for (int step = 0; step < HELLO_HALVES; step++) {
		exchange_run(x, 1);
		for (int i = 0; i < 2; i++) {
			assert_true(hello_unpack(&half, x->side[i].history->bytes));
			hello_join(&hellos[i], &half);
		}
	}
}

/* Changes a bit of each fragment 0 of the kind in x->meddled, and mends its CRC. */
static void alter(struct exchange *x, int from, struct exchange_frame *frame)
{
	struct fragment fragment;

	if (exchange_kind(frame) != x->meddled ||
	    !fragment_unpack(&fragment, hellos[!from].commitment, frame->bytes))
		return;
	/* The parity would put it right. */
	frame->sent = fragment.number != 3 || fragment.kind != FRAGMENT_NOISE_1;
	if (!fragment.number)
		fragment.data[1] ^= 1;
	fragment_pack(&fragment, hellos[!from].commitment, frame->bytes);
}

static void say_hello(struct handshake *hs, const struct hello *hello)
{
	uint8_t frame[FRAGMENT_FRAME_BYTES];

	for (int half = 0; half < HELLO_HALVES; half++) {
		hello_pack(hello, half, HELLO_NOBODY, frame);
		handshake_take(hs, frame);
	}
}

static void the_lower_commitment_initiates(void **state)
{
	(void)state;
	for (int round = 0; round < 8; round++) {
		struct exchange x;
		int initiator;

		exchange_init(&x, NULL);
		overhear(&x);
		initiator = exchange_await_kind(&x, FRAGMENT_NOISE_1);
		assert_true(memcmp(hellos[initiator].commitment, hellos[!initiator].commitment,
				   sizeof(hellos->commitment)) < 0);
		exchange_release(&x);
	}
}

static void our_recent_hellos_are_known_as_echo(void **state)
{
	struct exchange x;

	(void)state;
	exchange_init(&x, NULL);
	x.side[1].cut = true;
	overhear(&x);
	for (int restart = 0; restart < 4; restart++) {
		assert_int_equal(handshake_classify(x.side[0].hs, x.side[0].history->bytes),
				 HANDSHAKE_ECHO);
		say_hello(x.side[0].hs, &hellos[0]);
		assert_false(handshake_paired(x.side[0].hs));
		handshake_begin(x.side[0].hs);
	}
	exchange_release(&x);
}

/* Noise itself would take any key in message 1, so only the commitment can stop this one. */
static void a_key_that_breaks_its_commitment_is_not_answered(void **state)
{
	struct exchange x;

	(void)state;
	exchange_init(&x, NULL);
	overhear(&x);
	x.meddle = alter;
	x.meddled = FRAGMENT_NOISE_1;
	for (int step = 0; step < EXCHANGE_STEPS(8); step++) {
		exchange_run(&x, 1);
		for (int i = 0; i < 2; i++)
			assert_in_range(exchange_kind(x.side[i].history), FRAGMENT_HELLO,
					FRAGMENT_NOISE_1);
	}
	exchange_release(&x);
}

static void a_committed_key_of_low_order_is_not_answered(void **state)
{
	const struct key zero = { 0 };
	struct fragment fragment = { .kind = FRAGMENT_NOISE_1 };
	uint8_t frame[FRAGMENT_FRAME_BYTES];
	struct hello hello;
	struct exchange x;

	(void)state;
	hello_make(&hello, HELLO_OFFER, &zero);
	exchange_init(&x, NULL);
	x.side[0].cut = x.side[1].cut = true;
	do {
		handshake_begin(x.side[0].hs);
		overhear(&x);
	} while (memcmp(hellos[0].commitment, hello.commitment, sizeof(hello.commitment)) < 0);
	say_hello(x.side[0].hs, &hello);
	assert_true(handshake_paired(x.side[0].hs));
	for (; fragment.number < 3; fragment.number++) {
		fragment_pack(&fragment, hellos[0].commitment, frame);
		handshake_take(x.side[0].hs, frame);
	}
	assert_false(handshake_paired(x.side[0].hs));
	exchange_release(&x);
}

static void a_key_answers_one_hello_only(void **state)
{
	struct hello_half half;
	struct exchange x;
	struct hello other;
	struct key key;

	(void)state;
	for (int side = 0; side < 2; side++) {
		exchange_init(&x, NULL);
		overhear(&x);
		exchange_run(&x, 1);
		unit_fill(&key, sizeof(key));
		hello_make(&other, HELLO_OFFER, &key);
		say_hello(x.side[side].hs, &other);
		assert_int_equal(x.side[side].draws, 2);
		exchange_run(&x, 1);
		assert_true(hello_unpack(&half, x.side[side].history->bytes));
		assert_false(hello_has_half(&hellos[side], &half));
		exchange_release(&x);
	}
}

static void three_abandoned_attempts_bring_a_warning_and_a_pause(void **state)
{
	struct exchange x;

	(void)state;
	exchange_init(&x, NULL);
	for (int attempt = 0; attempt < 3; attempt++) {
		assert_int_equal(handshake_fault(x.side[0].hs), CALL_FAULT_NONE);
		/* By now the far end has our key, and so the digits. */
		exchange_await_kind(&x, FRAGMENT_NOISE_2);
		exchange_equip(&x.side[1], NULL, false);
		handshake_begin(x.side[1].hs);
		exchange_run(&x, HELLO_HALVES + x.delay);
	}
	for (int step = 0; step < EXCHANGE_STEPS(9); step++) {
		assert_int_equal(handshake_fault(x.side[0].hs), CALL_FAULT_ABANDONED);
		assert_false(handshake_paired(x.side[0].hs));
		exchange_run(&x, 1);
	}
	exchange_await(&x, EXCHANGE_STEPS(12));
	assert_int_equal(handshake_fault(x.side[0].hs), CALL_FAULT_NONE);
	exchange_release(&x);
}

static void the_digits_depend_on_the_committed_keys_alone(void **state)
{
	const struct key shared = { { 1 } };

	(void)state;
	for (int round = 0; round < 4; round++) {
		struct exchange x = { .delay = 1 };

		for (int i = 0; i < 2; i++) {
			x.side[i].ephemeral = 2 * i + 2;
			exchange_equip(&x.side[i], round % 2 ? &shared : NULL, round / 2);
			handshake_begin(x.side[i].hs);
		}
		exchange_await(&x, EXCHANGE_STEPS(5));
		/* As in the specification's example, which has other static keys. */
		assert_string_equal(handshake_result(x.side[0].hs)->digits, "434657");
		exchange_release(&x);
	}
}

static void a_message_is_resent_byte_for_byte(void **state)
{
	struct exchange_frame first[FRAGMENTS_MAX];
	struct exchange x;
	int responder;

	(void)state;
	exchange_init(&x, NULL);
	responder = exchange_await_kind(&x, FRAGMENT_NOISE_2);
	x.side[responder].cut = true;
	for (int step = 0; step < 5 * FRAGMENTS_MAX; step++) {
		if (step < FRAGMENTS_MAX)
			first[step] = *x.side[responder].history;
		assert_memory_equal(x.side[responder].history, &first[step % FRAGMENTS_MAX],
				    sizeof(*first));
		exchange_run(&x, 1);
	}
	exchange_release(&x);
}

static void an_altered_message_leaves_the_attempt_intact(void **state)
{
	(void)state;
	for (int kind = FRAGMENT_NOISE_1; kind <= FRAGMENT_CONFIRM; kind++) {
		struct exchange x;
		int sender;

		exchange_init(&x, NULL);
		overhear(&x);
		x.meddle = alter;
		x.meddled = kind;
		sender = exchange_await_kind(&x, kind);
		exchange_run(&x, FRAGMENTS_MAX);
		assert_null(handshake_result(x.side[!sender].hs));
		x.meddle = NULL;
		exchange_await(&x, EXCHANGE_STEPS(6));
		assert_int_equal(x.side[0].draws + x.side[1].draws, 2);
		exchange_release(&x);
	}
}

static void the_initiator_is_not_done_until_it_is_confirmed(void **state)
{
	struct exchange x;
	int initiator;

	(void)state;
	exchange_init(&x, NULL);
	initiator = exchange_await_kind(&x, FRAGMENT_NOISE_3);
	x.side[!initiator].cut = true;
	exchange_run(&x, EXCHANGE_STEPS(8));
	assert_non_null(handshake_result(x.side[!initiator].hs));
	assert_null(handshake_result(x.side[initiator].hs));
	x.side[!initiator].cut = false;
	exchange_await(&x, 1);
	exchange_release(&x);
}

static void raise_a_flag(struct exchange *x, int from, struct exchange_frame *frame)
{
	struct hello hello = hellos[from];
	struct hello_half half;

	(void)x;
	hello.flags |= 0x80;
	if (from && hello_unpack(&half, frame->bytes))
		hello_pack(&hello, half.number, half.answers, frame->bytes);
}

static void a_hello_that_was_altered_fails_the_handshake(void **state)
{
	struct exchange x;

	(void)state;
	exchange_init(&x, NULL);
	x.delay = HELLO_HALVES;
	overhear(&x);
	x.meddle = raise_a_flag;
	exchange_await_kind(&x, FRAGMENT_NOISE_2);
	exchange_run(&x, EXCHANGE_STEPS(6));
	assert_null(handshake_result(x.side[0].hs));
	assert_null(handshake_result(x.side[1].hs));
	/* Both go on repeating themselves, which must not keep them from starting afresh. */
	x.meddle = NULL;
	exchange_await(&x, EXCHANGE_STEPS(15));
	exchange_release(&x);
}

static void a_recording_of_an_earlier_handshake_completes_none(void **state)
{
	struct exchange_frame tape[2][EXCHANGE_STEPS(4)];
	struct exchange x;

	(void)state;
	exchange_init(&x, NULL);
	for (size_t step = 0; step < ARRAY_SIZE(tape[0]); step++) {
		exchange_run(&x, 1);
		for (int i = 0; i < 2; i++)
			tape[i][step] = *x.side[i].history;
	}
	assert_true(exchange_agreed(&x));
	x.side[0].cut = x.side[1].cut = true;
	for (int round = 0; round < 8; round++) {
		exchange_equip(&x.side[0], NULL, false);
		handshake_begin(x.side[0].hs);
		for (size_t step = 0; step < 3 * ARRAY_SIZE(tape[0]); step++) {
			handshake_take(x.side[0].hs,
				       tape[round % 2][step % ARRAY_SIZE(tape[0])].bytes);
			exchange_run(&x, 1);
			assert_null(handshake_result(x.side[0].hs));
		}
	}
	exchange_release(&x);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_lower_commitment_initiates),
		cmocka_unit_test(our_recent_hellos_are_known_as_echo),
		cmocka_unit_test(a_key_that_breaks_its_commitment_is_not_answered),
		cmocka_unit_test(a_committed_key_of_low_order_is_not_answered),
		cmocka_unit_test(a_key_answers_one_hello_only),
		cmocka_unit_test(three_abandoned_attempts_bring_a_warning_and_a_pause),
		cmocka_unit_test(the_digits_depend_on_the_committed_keys_alone),
		cmocka_unit_test(a_message_is_resent_byte_for_byte),
		cmocka_unit_test(an_altered_message_leaves_the_attempt_intact),
		cmocka_unit_test(the_initiator_is_not_done_until_it_is_confirmed),
		cmocka_unit_test(a_hello_that_was_altered_fails_the_handshake),
		cmocka_unit_test(a_recording_of_an_earlier_handshake_completes_none),
	};

	crypto_init();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
