// SPDX-License-Identifier: GPL-2.0-or-later
/* The primitives through our own calling code, and the protection of frames. */
#include <errno.h>
#include <gcrypt.h>
#include <string.h>

#include "crypto/aes.h"
#include "crypto/budget.h"
#include "crypto/frame.h"
#include "crypto/hash.h"
#include "crypto/x25519.h"
#include "link/mode.h"
#include "unit/hex.h"
#include "unit/unit.h"

/* SP 800-38A, F.5.5 and F.5.6. */
static void aes_ctr_matches_nist(void **state)
{
	const char *plain = "6bc1bee22e409f96e93d7e117393172aae2d8a571e03ac9c9eb76fac45af8e51"
			    "30c81c46a35ce411e5fbc1191a0a52eff69f2445df4f9b17ad2b417be66c3710";
	struct aes *aes = aes_create(AES_CTR);
	uint8_t counter[AES_BLOCK_BYTES], text[64], odd[5] = { 0 };
	struct key key;

	(void)state;
	hex_decode(&key, "603deb1015ca71be2b73aef0857d77811f352c073b6108d72d9810a30914dff4");
	hex_decode(counter, "f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff");
	hex_decode(text, plain);
	aes_set_key(aes, &key);
	aes_ctr(aes, counter, text, sizeof(text));
	assert_hex_equal(text, "601ec313775789a5b7a7f504bbf3d228f443e3ca4d62b59aca84e990cacaf5c5"
			       "2b0930daa23de94ce87017ba2d84988ddfc9c58db67aada613c2dd08457941a6");
	/* What is left of a block's key stream must not run into the next message. */
	aes_ctr(aes, counter, odd, sizeof(odd));
	aes_ctr(aes, counter, text, sizeof(text));
	assert_hex_equal(text, plain);
	aes_destroy(aes);
}

/* Test case 2, twice under one prepared key. */
static void hmac_matches_rfc_4231(void **state)
{
	struct hmac *hmac = hmac_create();
	uint8_t tag[HASH_BYTES];

	(void)state;
	hmac_set_key(hmac, "Jefe", 4);
	for (int i = 0; i < 2; i++) {
		hmac_update(hmac, "what do ya want ", 16);
		hmac_update(hmac, "for nothing?", 12);
		hmac_final(hmac, tag, sizeof(tag));
		assert_hex_equal(
			tag, "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843");
	}
	hmac_destroy(hmac);
}

/* Test cases 1 and 3. */
static void hkdf_matches_rfc_5869(void **state)
{
	uint8_t secret[22], salt[13], info[10], out[42];
	struct hkdf_input input = { .secret = secret, .secret_size = sizeof(secret) };
	struct hmac *hmac = hmac_create();

	(void)state;
	memset(secret, 0x0b, sizeof(secret));
	hkdf(hmac, &input, out, sizeof(out));
	assert_hex_equal(out, "8da4e775a563c18f715f802a063c5a31b8a11f5c5ee1879ec3454e5f3c738d2d"
			      "9d201395faa4b61a96c8");
	input.salt = salt;
	input.salt_size = hex_decode(salt, "000102030405060708090a0b0c");
	input.info = info;
	input.info_size = hex_decode(info, "f0f1f2f3f4f5f6f7f8f9");
	hkdf(hmac, &input, out, sizeof(out));
	assert_hex_equal(out, "3cb25f25faacd57a90434f64d0362f2a2d2d0a90cf1a5a4c5db02d56ecc4c5bf"
			      "34007208d5b887185865");
	hmac_destroy(hmac);
}

/* Section 6.1. */
static void x25519_matches_rfc_7748(void **state)
{
	struct key private, public, shared;

	(void)state;
	hex_decode(&private, "77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a");
	x25519_public(&public, &private);
	assert_hex_equal(&public,
			 "8520f0098930a754748b7ddcb43ef75a0dbf3a0d26381af4eba4a98eaa9b4e6a");
	hex_decode(&public, "de9edb7d7b7dc1b4d35b61c2ece435373f8343c85b78674dadfc7e146f882b4f");
	assert_int_equal(x25519_shared(&shared, &private, &public), 0);
	assert_hex_equal(&shared,
			 "4a5d9d5ba4ce2de1728e3bf480350f25e07e21c947d19e3376f09b3c1e161742");
}

static void points_of_low_order_are_refused(void **state)
{
	static const char *const points[] = {
		"0000000000000000000000000000000000000000000000000000000000000000",
		"0100000000000000000000000000000000000000000000000000000000000000",
		"e0eb7a7c3b41b8ae1656e3faf19fc46ada098deb9c32b1fd866205165f49b800",
		"5f9c95bca3508c24b1d0b1559c83ef5b04445cc4581c8e86d8224eddd09f1157",
		"ecffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff7f",
		"edffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff7f",
		"eeffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff7f",
	};
	struct key private, point, shared;

	(void)state;
	unit_fill(&private, sizeof(private));
	for (size_t i = 0; i < 2 * ARRAY_SIZE(points); i++) {
		hex_decode(&point, points[i / 2]);
		point.bytes[KEY_BYTES - 1] |= i % 2 << 7; /* which X25519 ignores */
		assert_int_equal(x25519_shared(&shared, &private, &point), -EBADMSG);
	}
}

static void secrets_are_in_locked_memory_and_wiped_when_freed(void **state)
{
	uint8_t *secret = secret_alloc(KEY_BYTES), copy[KEY_BYTES];

	(void)state;
	assert_true(gcry_is_secure(secret));
	unit_fill(copy, sizeof(copy));
	memcpy(secret, copy, sizeof(copy));
	secret_free(secret);
	/* The pool stays mapped. */
	assert_memory_not_equal(secret, copy, sizeof(copy));
}

static void libgcrypts_own_working_memory_is_locked_too(void **state)
{
	void *ordinary = gcry_malloc(KEY_BYTES);

	(void)state;
	assert_true(gcry_is_secure(ordinary));
	gcry_free(ordinary);
}

static struct frame_cipher *make_cipher(enum mode_id id, const struct key *root)
{
	struct frame_cipher *cipher = frame_cipher_create();
	const struct mode *mode = mode_get(id);

	frame_cipher_set_key(cipher, root, mode->name, mode->payload_bytes, mode->paper);
	return cipher;
}

/* Computed from Documentation/protocol.md with Python's `cryptography`. */
static void frames_match_the_specification(void **state)
{
	static const char *const expected[NARROW_MODE_COUNT] = {
		[MODE_700] = "187b4362a96e22c8325012de3f973bffd0d110",
		[MODE_1200] = "c0475cc398263be1ae8ff6043b5dca7442",
		[MODE_2400] = "fe18952569fa150c6301c36a4998fdf4b1ff1882e5b3f9323baf1fd1e3",
		[MODE_3200] = "e4e4409bcd3ffe387e6e7079ef4dbc033bd100974a",
		[MODE_PAPER_LOW] = "71edbe6283e30aa0e3b45f2089ab",
		[MODE_PAPER_HIGH] = "0aefab2dcae1ceb20301de9ae1013654f88b89ab",
	};
	const uint64_t index = 0x0123456789ab;
	uint8_t frame[MODE_MAX_FRAME_BYTES], payload[MODE_MAX_PAYLOAD_BYTES];
	struct key counting;

	(void)state;
	for (int i = 0; i < KEY_BYTES; i++)
		counting.bytes[i] = i;
	for (int id = 0; id < NARROW_MODE_COUNT; id++) {
		struct frame_cipher *cipher = make_cipher(id, &counting);

		assert_int_equal(strlen(expected[id]), 2 * mode_get(id)->frame_bytes);
		frame_seal(cipher, index, 3, counting.bytes, frame);
		assert_hex_equal(frame, expected[id]);
		assert_true(frame_open(cipher, index, frame, payload));
		assert_memory_equal(payload, counting.bytes, mode_get(id)->payload_bytes);
		assert_int_equal(frame_control(cipher, frame), mode_get(id)->paper ? 0 : 3);
		frame_cipher_forget(cipher);
		assert_false(frame_open(cipher, index, frame, payload));
		frame_cipher_destroy(cipher);
	}
}

static void a_numbered_frame_fails_with_any_bit_or_its_index_changed(void **state)
{
	uint8_t frame[MODE_MAX_FRAME_BYTES], payload[MODE_MAX_PAYLOAD_BYTES];
	struct key root;

	(void)state;
	unit_fill(&root, sizeof(root));
	unit_fill(payload, sizeof(payload));
	for (int id = 0; id < MODE_COUNT; id++) {
		struct frame_cipher *cipher;

		if (mode_get(id)->paper)
			continue;
		cipher = make_cipher(id, &root);
		frame_seal(cipher, 1000, 1, payload, frame);
		for (int bit = 0; bit < mode_get(id)->frame_bytes * 8; bit++) {
			frame[bit / 8] ^= 1 << bit % 8;
			assert_false(frame_open(cipher, frame_nearest_index(cipher, frame, 1000),
						frame, payload));
			frame[bit / 8] ^= 1 << bit % 8;
		}
		for (int bit = 0; bit < 48; bit++)
			assert_false(frame_open(cipher, 1000 ^ 1ULL << bit, frame, payload));
		assert_true(frame_open(cipher, 1000, frame, payload));
		frame_cipher_destroy(cipher);
	}
}

static void a_flipped_bit_of_a_paper_frame_lands_anywhere(void **state)
{
	const uint8_t zeros[MODE_MAX_PAYLOAD_BYTES] = { 0 };
	uint8_t frame[MODE_MAX_FRAME_BYTES], payload[MODE_MAX_PAYLOAD_BYTES];
	struct frame_cipher *cipher;
	int hits[96] = { 0 };
	struct key root;

	(void)state;
	unit_fill(&root, sizeof(root));
	cipher = make_cipher(MODE_PAPER_LOW, &root);
	for (uint64_t index = 0; index < 100 * ARRAY_SIZE(hits); index++) {
		frame_seal(cipher, index, 0, zeros, frame);
		frame[0] ^= 1;
		assert_true(frame_open(cipher, index, frame, payload));
		for (size_t bit = 0; bit < ARRAY_SIZE(hits); bit++)
			hits[bit] += payload[bit / 8] >> bit % 8 & 1;
	}
	/* Five standard deviations. */
	for (size_t bit = 0; bit < ARRAY_SIZE(hits); bit++)
		assert_in_range(hits[bit], 50, 150);
	frame_cipher_destroy(cipher);
}

static void the_budget_allows_1024_checks_a_second(void **state)
{
	struct tag_budget budget = { 0 };
	int checks = 0;

	(void)state;
	tag_budget_earn(&budget, INT64_C(3600000000));
	while (tag_budget_take(&budget, 1))
		checks++;
	assert_int_equal(checks, TAG_CHECKS_SAVED - TAG_CHECKS_RESERVED);
	while (tag_budget_take(&budget, 0))
		checks++;
	assert_int_equal(checks, TAG_CHECKS_SAVED);

	checks = 0;
	for (int sample = 0; sample < 10 * NARROW_RATE; sample++) {
		tag_budget_earn(&budget, TICKS_TO_US(1));
		while (tag_budget_take(&budget, 0))
			checks++;
	}
	assert_int_equal(checks, 10 * 1024);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(aes_ctr_matches_nist),
		cmocka_unit_test(hmac_matches_rfc_4231),
		cmocka_unit_test(hkdf_matches_rfc_5869),
		cmocka_unit_test(x25519_matches_rfc_7748),
		cmocka_unit_test(points_of_low_order_are_refused),
		cmocka_unit_test(secrets_are_in_locked_memory_and_wiped_when_freed),
		cmocka_unit_test(libgcrypts_own_working_memory_is_locked_too),
		cmocka_unit_test(frames_match_the_specification),
		cmocka_unit_test(a_numbered_frame_fails_with_any_bit_or_its_index_changed),
		cmocka_unit_test(a_flipped_bit_of_a_paper_frame_lands_anywhere),
		cmocka_unit_test(the_budget_allows_1024_checks_a_second),
	};

	crypto_init();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
