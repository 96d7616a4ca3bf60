// SPDX-License-Identifier: GPL-2.0-or-later
/* The handshake between two honest ends, frame by frame and without sound. */
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "call/handshake/hello.h"
#include "unit/exchange.h"
#include "unit/hex.h"
#include "unit/unit.h"

/* Hellos, messages of 3, 7 and 5 frames and the confirmation, each with a step of delay. */
#define CLEAN_STEPS (2 + 3 + 7 + 5 + 1 + 5)

static const struct key key_a = { { 'a' } }, key_b = { { 'b' } };

static void assert_faults(const struct exchange *x, enum call_fault first, enum call_fault second)
{
	assert_null(handshake_result(x->side[0].hs));
	assert_null(handshake_result(x->side[1].hs));
	assert_int_equal(handshake_fault(x->side[0].hs), first);
	assert_int_equal(handshake_fault(x->side[1].hs), second);
}

static char transcript[4096];

static void transcribe(struct exchange *x, int from, struct exchange_frame *frame)
{
	char hex[2 * FRAGMENT_FRAME_BYTES + 1] = "";

	text_to_hex(hex, frame->bytes, FRAGMENT_FRAME_BYTES);
	x->meddled += snprintf(transcript + x->meddled, sizeof(transcript) - x->meddled, "%d:%s ",
			       from, hex);
}

/* Computed from Documentation/protocol.md with Python's `cryptography`. */
static void a_handshake_matches_the_specification(void **state)
{
	static const char *const frames[] = {
		"0:100104a0ed61a3f7003832f4340000b95246b3",
		"0:11010409674a4df72b1878f4340000eda4f42f",
		"1:100104c5ff5d0e6cf1085cf3100000a815a662",
		"1:1101045b10df0b9df19b13f3100000fa3a583b",
		"0:20ce8d3ad1ccb633ec7b70c17814a5b0d845db",
		"0:2307bb8a8aa5fc37e14f3784c21122d997c073",
		"1:30ac01b2209e86354fb853237b5de0bd2d3f9d",
		"1:3791c3964aae313f70bab136ba2d3ec3c825f0",
		"0:40599b61d8987775d21570135cae3d395848ea",
		"0:45a6d47a46871e3bf50f3bc2fa31194d8036d6",
		"1:5018538650bb02976aeb8910cd09719a2c1f52",
	};
	struct exchange x = { .delay = 1, .meddle = transcribe };
	const struct handshake_result *result;

	(void)state;
	for (int i = 0; i < 2; i++) {
		memset(&x.side[i].identity, 2 * i + 1, KEY_BYTES);
		x.side[i].ephemeral = 2 * i + 2;
		exchange_equip(&x.side[i], NULL, false);
		handshake_begin(x.side[i].hs);
	}
	exchange_await(&x, CLEAN_STEPS);
	for (size_t i = 0; i < ARRAY_SIZE(frames); i++)
		assert_non_null(strstr(transcript, frames[i]));
	result = handshake_result(x.side[0].hs);
	assert_string_equal(result->digits, "434657");
	assert_hex_equal(&result->keys.send,
			 "66fb46d684e97be61b40186b21461be1b628d52279667b53530296885e9a66f5");
	assert_hex_equal(&result->keys.receive,
			 "f3d7c55fdad06a7ba21789c6d3e79b4d46ad58b1455440a74254ca3a64a677b6");
	exchange_release(&x);
}

static void each_end_learns_the_others_static_key(void **state)
{
	struct exchange x;
	struct key public;

	(void)state;
	exchange_init(&x, &key_a);
	exchange_await(&x, CLEAN_STEPS + 1);
	for (int i = 0; i < 2; i++) {
		x25519_public(&public, &x.side[!i].identity);
		assert_memory_equal(&handshake_result(x.side[i].hs)->keys.peer, &public, KEY_BYTES);
	}
	exchange_release(&x);
}

static void keys_are_new_for_each_direction_call_and_restart(void **state)
{
	struct key keys[12];
	struct exchange x;

	(void)state;
	exchange_init(&x, &key_a);
	for (size_t i = 0; i < ARRAY_SIZE(keys); i += 2) {
		exchange_await(&x, EXCHANGE_STEPS(6));
		keys[i] = handshake_result(x.side[0].hs)->keys.send;
		keys[i + 1] = handshake_result(x.side[1].hs)->keys.send;
		if (i % 4)
			exchange_equip(&x.side[0], &key_a, false);
		handshake_begin(x.side[0].hs);
	}
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		for (size_t j = 0; j < i; j++)
			assert_memory_not_equal(&keys[i], &keys[j], KEY_BYTES);
	exchange_release(&x);
}

static void either_side_may_start_minutes_later(void **state)
{
	(void)state;
	for (int round = 0; round < 20; round++) {
		struct exchange x;

		exchange_init(&x, NULL);
		handshake_forget(x.side[1].hs);
		exchange_run(&x, (int)unit_below(EXCHANGE_STEPS(round % 2 ? 300 : 12)));
		handshake_begin(x.side[1].hs);
		exchange_await(&x, CLEAN_STEPS + 2);
		exchange_release(&x);
	}
}

static void unanswered_it_sends_only_a_short_hello_now_and_then(void **state)
{
	struct exchange x;
	int sent = 0;

	(void)state;
	exchange_init(&x, NULL);
	x.side[1].cut = true;
	for (int step = 0; step < EXCHANGE_STEPS(10); step++) {
		exchange_run(&x, 1);
		assert_int_equal(exchange_kind(x.side[0].history), FRAGMENT_HELLO);
		assert_int_equal(handshake_fault(x.side[0].hs), CALL_FAULT_NONE);
	}
	for (int step = 0; step < EXCHANGE_STEPS(60); step++) {
		exchange_run(&x, 1);
		sent += x.side[0].history->sent;
	}
	/* 0.64 s in every 4, and a voiced 0.8 s in every 8. */
	assert_in_range(sent, EXCHANGE_STEPS(14), EXCHANGE_STEPS(17));
	/* The side that hears those hellos waits, and abandons nothing. */
	assert_faults(&x, CALL_FAULT_NO_ANSWER, CALL_FAULT_NONE);
	assert_int_equal(x.side[1].draws, 1);
	x.side[1].cut = false;
	exchange_await(&x, EXCHANGE_STEPS(6));
	exchange_release(&x);
}

static void drop_one(struct exchange *x, int from, struct exchange_frame *frame)
{
	(void)from;
	if (exchange_kind(frame) != FRAGMENT_HELLO && !x->meddled--)
		frame->sent = false;
}

static void one_lost_fragment_costs_one_frames_time(void **state)
{
	(void)state;
	for (int lost = 0; lost < 24; lost++) {
		struct exchange x;

		exchange_init(&x, NULL);
		x.meddle = drop_one;
		x.meddled = lost;
		exchange_await(&x, CLEAN_STEPS + 1);
		exchange_release(&x);
	}
}

static void trickle(struct exchange *x, int from, struct exchange_frame *frame)
{
	static int next;

	(void)from;
	if (exchange_kind(frame) != FRAGMENT_NOISE_1)
		return;
	frame->sent = x->meddled++ >= EXCHANGE_STEPS(5) && (frame->bytes[0] & 7) == next;
	if (frame->sent) {
		x->meddled = 0;
		next++;
	}
}

static void a_message_that_trickles_in_keeps_the_attempt_alive(void **state)
{
	struct exchange x;

	(void)state;
	exchange_init(&x, NULL);
	x.meddle = trickle;
	assert_true(exchange_await(&x, EXCHANGE_STEPS(22)) > EXCHANGE_STEPS(15));
	assert_int_equal(x.side[0].draws + x.side[1].draws, 2);
	exchange_release(&x);
}

static void it_gets_through_heavy_loss_and_its_own_echo(void **state)
{
	(void)state;
	for (int round = 0; round < 30; round++) {
		struct exchange x;

		exchange_init(&x, round % 2 ? &key_a : NULL);
		x.delay = (int)unit_below(5);
		x.loss_percent = 25;
		x.echo = true;
		exchange_await(&x, EXCHANGE_STEPS(30));
		exchange_release(&x);
	}
}

static void a_peer_may_restart_at_any_moment(void **state)
{
	(void)state;
	for (int round = 0; round < 4 * CLEAN_STEPS; round++) {
		struct exchange x;

		exchange_init(&x, NULL);
		x.delay = (int)unit_below(4);
		exchange_run(&x, round / 3);
		exchange_equip(&x.side[1], NULL, false);
		handshake_begin(x.side[1].hs);
		exchange_await(&x, EXCHANGE_STEPS(10));
		exchange_release(&x);
	}
}

static void a_key_on_one_side_is_named_at_both(void **state)
{
	struct exchange x;

	(void)state;
	exchange_init(&x, NULL);
	exchange_equip(&x.side[0], &key_a, false);
	handshake_begin(x.side[0].hs);
	exchange_run(&x, EXCHANGE_STEPS(60));
	assert_faults(&x, CALL_FAULT_KEY_ONLY_HERE, CALL_FAULT_KEY_ONLY_THERE);
	exchange_release(&x);
}

static void a_different_key_is_named_at_both_until_it_is_mended(void **state)
{
	struct exchange x;

	(void)state;
	exchange_init(&x, &key_a);
	exchange_equip(&x.side[0], &key_b, false);
	handshake_begin(x.side[0].hs);
	exchange_run(&x, CLEAN_STEPS + 1);
	assert_faults(&x, CALL_FAULT_KEY_DIFFERS, CALL_FAULT_KEY_DIFFERS);
	exchange_run(&x, EXCHANGE_STEPS(60));
	assert_faults(&x, CALL_FAULT_KEY_DIFFERS, CALL_FAULT_KEY_DIFFERS);

	exchange_equip(&x.side[0], &key_a, false);
	handshake_begin(x.side[0].hs);
	exchange_await(&x, EXCHANGE_STEPS(6));
	assert_int_equal(handshake_fault(x.side[1].hs), CALL_FAULT_NONE);
	exchange_release(&x);
}

static void a_paper_end_and_a_numbered_end_do_not_connect(void **state)
{
	struct exchange x;

	(void)state;
	exchange_init(&x, NULL);
	exchange_equip(&x.side[0], NULL, true);
	handshake_begin(x.side[0].hs);
	exchange_run(&x, EXCHANGE_STEPS(60));
	assert_faults(&x, CALL_FAULT_FAMILY, CALL_FAULT_FAMILY);
	exchange_release(&x);
}

/* The second is a hello of dov 0.1, which has a numbered mode and makes no offer. */
static void another_version_is_named_and_gets_no_attempt(void **state)
{
	static const struct hello others[] = { { .version = 2, .flags = 0xff }, { .version = 1 } };
	uint8_t frame[FRAGMENT_FRAME_BYTES];

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(others); i++) {
		struct exchange x;

		exchange_init(&x, NULL);
		for (int half = 0; half < HELLO_HALVES; half++) {
			hello_pack(&others[i], half, HELLO_NOBODY, frame);
			handshake_take(x.side[0].hs, frame);
		}
		assert_faults(&x, CALL_FAULT_VERSION, CALL_FAULT_NONE);
		assert_false(handshake_paired(x.side[0].hs));
		exchange_release(&x);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_handshake_matches_the_specification),
		cmocka_unit_test(each_end_learns_the_others_static_key),
		cmocka_unit_test(keys_are_new_for_each_direction_call_and_restart),
		cmocka_unit_test(either_side_may_start_minutes_later),
		cmocka_unit_test(unanswered_it_sends_only_a_short_hello_now_and_then),
		cmocka_unit_test(one_lost_fragment_costs_one_frames_time),
		cmocka_unit_test(a_message_that_trickles_in_keeps_the_attempt_alive),
		cmocka_unit_test(it_gets_through_heavy_loss_and_its_own_echo),
		cmocka_unit_test(a_peer_may_restart_at_any_moment),
		cmocka_unit_test(a_key_on_one_side_is_named_at_both),
		cmocka_unit_test(a_different_key_is_named_at_both_until_it_is_mended),
		cmocka_unit_test(a_paper_end_and_a_numbered_end_do_not_connect),
		cmocka_unit_test(another_version_is_named_and_gets_no_attempt),
	};

	crypto_init();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
