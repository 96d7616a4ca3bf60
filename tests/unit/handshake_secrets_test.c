// SPDX-License-Identifier: GPL-2.0-or-later
/* Version 2 of the offer, and retained secrets in the handshake. */
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "unit/exchange.h"
#include "unit/hex.h"
#include "unit/unit.h"

static struct retained stored[2];
static struct keeper keepers[2];
static char transcript[8192];

static void load(void *owner, const struct key *peer, struct retained *retained)
{
	(void)peer;
	*retained = *(struct retained *)owner;
}

static void draw(void *owner, void *bytes, size_t size)
{
	memset(bytes, ((struct exchange_side *)owner)->ephemeral, size);
}

/* Side 0 is the initiator. Each secret is one of those bytes throughout. */
static void begin(struct exchange *x, const uint8_t secrets[2][2], unsigned int with_ml_kem)
{
	for (int i = 0; i < 2; i++) {
		struct exchange_side *side = &x->side[i];

		memset(&side->identity, 2 * i + 1, KEY_BYTES);
		side->ephemeral = 2 * i + 2;
		for (int place = 0; place < RETAINED_SECRETS; place++)
			memset(&stored[i].secrets[place], secrets[i][place], KEY_BYTES);
		keepers[i].store = (struct secret_store){ &stored[i], load, NULL };
		side->hs = handshake_create(&(struct handshake_config){
			.identity = &side->identity,
			.ml_kem = with_ml_kem >> i & 1,
			.keeper = &keepers[i],
			.random = draw,
			.owner = side,
		});
		handshake_begin(side->hs);
	}
}

static void transcribe(struct exchange *x, int from, struct exchange_frame *frame)
{
	char hex[2 * FRAGMENT_FRAME_BYTES + 1] = "";

	text_to_hex(hex, frame->bytes, FRAGMENT_FRAME_BYTES);
	x->meddled += snprintf(transcript + x->meddled, sizeof(transcript) - x->meddled, "%d:%s ",
			       from, hex);
}

/* Computed from Documentation/post-quantum.md with Python's `cryptography`. */
static void a_handshake_with_a_retained_secret_matches_the_specification(void **state)
{
	static const char *const frames[] = {
		"0:2307bb8a8aa5fc34e14f3784c211225718c790",
		"1:3758cb935dbe9b0206ac40af37684c97168877",
		"0:4538a238380e6c6061f5cfee4defa929db58d0",
		"1:50bd88806190d0d1c2f8679fc49937482147d1",
	};
	struct exchange x = { .delay = 1, .meddle = transcribe };

	(void)state;
	begin(&x, (const uint8_t[2][2]){ { 5, 6 }, { 6, 0 } }, 3);
	exchange_await(&x, 30);
	for (size_t i = 0; i < ARRAY_SIZE(frames); i++)
		assert_non_null(strstr(transcript, frames[i]));
	assert_string_equal(handshake_result(x.side[0].hs)->digits, "434657");
	assert_hex_equal(&handshake_result(x.side[0].hs)->keys,
			 "d97145bbc9ca789ee83e0a5e128c973907422eb7ef17c6bb69549af07f71cc06"
			 "68ebffd71251b7e5cf074efbfb5cd78f50af96d08d9429e1d90d06c4ec9bf5a4");
	exchange_release(&x);
}

static void any_secrets_connect_as_fast_as_none_and_the_newest_in_common_is_used(void **state)
{
	static const struct {
		uint8_t secrets[2][2];
		unsigned int with_ml_kem;
		int matched[2];
		enum call_secret told[2];
	} cases[] = {
		{ { { 0 }, { 0 } }, 0, { -1, -1 }, { CALL_SECRET_NONE, CALL_SECRET_NONE } },
		{ { { 0 }, { 0 } }, 3, { -1, -1 }, { CALL_SECRET_NONE, CALL_SECRET_NONE } },
		{ { { 1 }, { 0 } }, 3, { -1, -1 }, { CALL_SECRET_MISMATCHED, CALL_SECRET_NONE } },
		{ { { 0 }, { 1 } }, 3, { -1, -1 }, { CALL_SECRET_NONE, CALL_SECRET_MISMATCHED } },
		{ { { 1, 2 }, { 3, 4 } },
		  3,
		  { -1, -1 },
		  { CALL_SECRET_MISMATCHED, CALL_SECRET_MISMATCHED } },
		{ { { 2, 1 }, { 2, 1 } },
		  3,
		  { 0, 0 },
		  { CALL_SECRET_MATCHED, CALL_SECRET_MATCHED } },
		{ { { 1, 0 }, { 2, 1 } },
		  3,
		  { 0, 1 },
		  { CALL_SECRET_MATCHED, CALL_SECRET_MATCHED } },
		{ { { 3, 1 }, { 2, 1 } },
		  3,
		  { 1, 1 },
		  { CALL_SECRET_MATCHED, CALL_SECRET_MATCHED } },
		{ { { 1 }, { 1 } }, 1, { -1, -1 }, { CALL_SECRET_UNOFFERED, CALL_SECRET_NONE } },
		{ { { 1 }, { 1 } }, 2, { -1, -1 }, { CALL_SECRET_NONE, CALL_SECRET_UNOFFERED } },
	};
	int first = 0;

	(void)state;
	for (size_t n = 0; n < ARRAY_SIZE(cases); n++) {
		struct exchange x = { .delay = 1 };
		int steps;

		begin(&x, cases[n].secrets, cases[n].with_ml_kem);
		steps = exchange_await(&x, 30);
		first = n ? first : steps;
		assert_int_equal(steps, first);
		for (int i = 0; i < 2; i++) {
			const struct handshake_result *result = handshake_result(x.side[i].hs);

			assert_int_equal(result->ml_kem, cases[n].with_ml_kem == 3);
			assert_int_equal(result->matched, cases[n].matched[i]);
			assert_int_equal(result->secret, cases[n].told[i]);
		}
		exchange_release(&x);
	}
}

/* The version is byte 34 of message 1: byte 6 of its third fragment, and of the parity. */
static void strip(struct exchange *x, int from, struct exchange_frame *frame)
{
	static const uint8_t responder[] = { 0xc5, 0xff, 0x5d, 0x0e, 0x6c, 0xf1, 0x08, 0x5c,
					     0x5b, 0x10, 0xdf, 0x0b, 0x9d, 0xf1, 0x9b, 0x13 };
	struct fragment fragment;

	(void)from;
	if (!fragment_unpack(&fragment, responder, frame->bytes) ||
	    fragment.kind != FRAGMENT_NOISE_1 || fragment.number < 2)
		return;
	fragment.data[6] ^= 2 ^ 1;
	fragment_pack(&fragment, responder, frame->bytes);
	x->meddled++;
}

static void an_offer_stripped_of_ml_kem_gives_no_call(void **state)
{
	struct exchange x = { .delay = 1, .meddle = strip };

	(void)state;
	begin(&x, (const uint8_t[2][2]){ { 0 }, { 0 } }, 3);
	assert_int_equal(exchange_await_kind(&x, FRAGMENT_NOISE_2), 1);
	exchange_run(&x, EXCHANGE_STEPS(8));
	assert_true(x.meddled);
	assert_null(handshake_result(x.side[0].hs));
	assert_null(handshake_result(x.side[1].hs));
	exchange_release(&x);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_handshake_with_a_retained_secret_matches_the_specification),
		cmocka_unit_test(
			any_secrets_connect_as_fast_as_none_and_the_newest_in_common_is_used),
		cmocka_unit_test(an_offer_stripped_of_ml_kem_gives_no_call),
	};

	crypto_init();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
