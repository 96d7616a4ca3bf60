// SPDX-License-Identifier: GPL-2.0-or-later
/* Against the public vectors that Debian ships with the Go implementation of Noise. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "crypto/aes.h"
#include "crypto/noise.h"
#include "unit/hex.h"
#include "unit/unit.h"

#define VECTORS "/usr/share/gocode/src/github.com/flynn/noise/vectors.txt"
#define X "Noise_X_25519_AESGCM_SHA256"
#define XX "Noise_XX_25519_AESGCM_SHA256"
#define XX_PSK3 "Noise_XXpsk3_25519_AESGCM_SHA256"
/* Each pattern comes with and without a prologue, and with and without payloads. */
#define VECTORS_PER_PATTERN 4

struct field {
	uint8_t bytes[HEX_MAX_BYTES];
	size_t size;
};

/* Returns the lines of the next vector for @name as one string, or NULL. */
static const char *next_vector(FILE *file, const char *name)
{
	static char text[4096];
	char line[1024], title[64];
	size_t size = 0;

	snprintf(title, sizeof(title), "handshake=%s\n", name);
	do {
		if (!fgets(line, sizeof(line), file))
			return NULL;
	} while (strcmp(line, title) != 0);
	while (fgets(text + size, (int)(sizeof(text) - size), file) && text[size] != '\n')
		size += strlen(text + size);
	return text;
}

/* A field that is not there is empty. */
static struct field get(const char *vector, const char *name)
{
	const char *line = strstr(vector, name);
	char hex[2 * HEX_MAX_BYTES + 1] = "";
	struct field field;

	if (line)
		sscanf(line + strlen(name), "=%256[0-9a-f]", hex);
	field.size = hex_decode(field.bytes, hex);
	return field;
}

static struct field get_message(const char *vector, int number, const char *part)
{
	char name[32];

	snprintf(name, sizeof(name), "msg_%d_%s", number, part);
	return get(vector, name);
}

static struct key_pair get_pair(const char *vector, const char *name)
{
	struct field field = get(vector, name);
	struct key_pair pair;

	assert_int_equal(field.size, KEY_BYTES);
	memcpy(&pair.private, field.bytes, KEY_BYTES);
	x25519_public(&pair.public, &pair.private);
	return pair;
}

static struct noise *start(const char *vector, bool initiator, bool wrong_psk, bool one_way)
{
	struct key_pair identity = get_pair(vector, initiator ? "init_static" : "resp_static");
	struct key_pair ephemeral =
		get_pair(vector, initiator ? "gen_init_ephemeral" : "gen_resp_ephemeral");
	struct field prologue = get(vector, "prologue"), psk = get(vector, "preshared_key");
	struct key_pair responder = get_pair(vector, "resp_static");
	const struct noise_setup setup = {
		.initiator = initiator,
		.identity = &identity,
		.ephemeral = &ephemeral,
		.recipient = one_way ? &responder.public : NULL,
		.psk = psk.size ? (const struct key *)psk.bytes : NULL,
		.prologue = prologue.bytes,
		.prologue_size = prologue.size,
	};
	struct noise *noise = noise_create();

	if (wrong_psk)
		psk.bytes[0] ^= 1;
	noise_start(noise, &setup);
	return noise;
}

/* Returns what the reader makes of the true message. An altered copy reaches it first. */
static int pass(const char *vector, int number, struct noise *writer, struct noise *reader)
{
	struct field payload = get_message(vector, number, "payload");
	struct field expected = get_message(vector, number, "ciphertext");
	uint8_t message[HEX_MAX_BYTES], read[HEX_MAX_BYTES];
	int err;

	assert_int_equal(noise_overhead(writer) + payload.size, expected.size);
	assert_int_equal(noise_write(writer, payload.bytes, payload.size, message), 0);
	assert_memory_equal(message, expected.bytes, expected.size);
	/* Nothing in message 1 of XX is authenticated. */
	if (number || expected.size >= NOISE_MAX_MESSAGE_BYTES) {
		message[unit_below(expected.size)] ^= 1;
		assert_int_not_equal(noise_read(reader, message, payload.size, read), 0);
	}
	err = noise_read(reader, expected.bytes, payload.size, read);
	if (!err)
		assert_memory_equal(read, payload.bytes, payload.size);
	return err;
}

/* The vectors show the two keys by a transport message under each. */
static void check_key(const char *vector, int number, const struct key *key)
{
	struct field payload = get_message(vector, number, "payload");
	struct field expected = get_message(vector, number, "ciphertext");
	const uint8_t nonce[AES_GCM_NONCE_BYTES] = { 0 };
	struct aes *aes = aes_create(AES_GCM);
	uint8_t sealed[HEX_MAX_BYTES];

	assert_int_equal(expected.size, payload.size + AES_GCM_TAG_BYTES);
	aes_set_key(aes, key);
	aes_gcm_start(aes, nonce, "", 0);
	aes_gcm_seal(aes, payload.bytes, payload.size, sealed);
	assert_memory_equal(sealed, expected.bytes, expected.size);
	aes_destroy(aes);
}

static void check_results(const char *vector, struct noise *initiator, struct noise *responder)
{
	struct key_pair first = get_pair(vector, "init_static");
	struct key_pair second = get_pair(vector, "resp_static");
	struct noise_result result;

	noise_finish(initiator, &result);
	check_key(vector, 3, &result.send);
	check_key(vector, 4, &result.receive);
	assert_memory_equal(&result.peer, &second.public, KEY_BYTES);
	noise_finish(responder, &result);
	check_key(vector, 3, &result.receive);
	check_key(vector, 4, &result.send);
	assert_memory_equal(&result.peer, &first.public, KEY_BYTES);
}

static void run_vectors(const char *name, bool wrong_psk)
{
	FILE *file = fopen(VECTORS, "r");
	const char *vector;
	int count = 0;

	assert_non_null(file);
	for (; (vector = next_vector(file, name)); count++) {
		struct noise *initiator = start(vector, true, false, false);
		struct noise *responder = start(vector, false, wrong_psk, false);

		assert_int_equal(pass(vector, 0, initiator, responder), 0);
		assert_int_equal(pass(vector, 1, responder, initiator), 0);
		assert_int_equal(pass(vector, 2, initiator, responder),
				 wrong_psk ? -EKEYREJECTED : 0);
		if (!wrong_psk)
			check_results(vector, initiator, responder);
		noise_destroy(initiator);
		noise_destroy(responder);
	}
	fclose(file);
	assert_int_equal(count, VECTORS_PER_PATTERN);
}

static void xx_matches_the_vectors_and_survives_altered_messages(void **state)
{
	(void)state;
	run_vectors(XX, false);
}

static void xx_psk3_matches_the_vectors_and_survives_altered_messages(void **state)
{
	(void)state;
	run_vectors(XX_PSK3, false);
}

static void another_psk_is_told_from_other_failures(void **state)
{
	(void)state;
	run_vectors(XX_PSK3, true);
}

static void x_matches_the_vectors_and_survives_altered_messages(void **state)
{
	FILE *file = fopen(VECTORS, "r");
	const char *vector;
	int count = 0;

	(void)state;
	assert_non_null(file);
	for (; (vector = next_vector(file, X)); count++) {
		struct noise *initiator = start(vector, true, false, true);
		struct noise *responder = start(vector, false, false, true);
		struct key_pair sender = get_pair(vector, "init_static");
		struct noise_result result;

		assert_int_equal(pass(vector, 0, initiator, responder), 0);
		noise_finish(responder, &result);
		check_key(vector, 1, &result.receive);
		assert_memory_equal(&result.peer, &sender.public, KEY_BYTES);
		noise_destroy(initiator);
		noise_destroy(responder);
	}
	fclose(file);
	assert_int_equal(count, VECTORS_PER_PATTERN);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(xx_matches_the_vectors_and_survives_altered_messages),
		cmocka_unit_test(xx_psk3_matches_the_vectors_and_survives_altered_messages),
		cmocka_unit_test(x_matches_the_vectors_and_survives_altered_messages),
		cmocka_unit_test(another_psk_is_told_from_other_failures),
	};

	crypto_init();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
