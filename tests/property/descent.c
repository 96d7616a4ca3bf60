// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "crypto/hash.h"
#include "property/descent.h"

/* More than one world makes. */
#define KEYS 4096
#define CIPHERS 4096

WRAP(hkdf);
WRAP(frame_cipher_set_key);

static struct key keys[KEYS];
static size_t keys_noted;
static struct {
	const struct frame_cipher *cipher;
	bool descends;
} ciphers[CIPHERS];

static struct {
	uint8_t public[MLKEM_PUBLIC_BYTES], private[MLKEM_PRIVATE_BYTES];
	uint8_t ciphertext[MLKEM_CIPHERTEXT_BYTES];
	struct key shared;
	bool sound;
} latest;

static bool descends(const void *key)
{
	for (size_t i = 0; i < MIN(keys_noted, KEYS); i++)
		if (!memcmp(&keys[i], key, KEY_BYTES))
			return true;
	return false;
}

static void note_key(const void *key)
{
	memcpy(&keys[keys_noted++ % KEYS], key, KEY_BYTES);
}

/* A frame's keys are followed by their cipher, and have the mode's name as their info. */
void wrap_hkdf(struct hmac *scratch, const struct hkdf_input *in, void *out, size_t size)
{
	bool passes_on = false;

	for (size_t at = 0; at + KEY_BYTES <= in->secret_size; at += KEY_BYTES)
		passes_on |= descends((const uint8_t *)in->secret + at);
	passes_on &= !in->info_size || in->info_size >= HASH_BYTES;
	real_hkdf(scratch, in, out, size);
	for (size_t at = 0; passes_on && at + KEY_BYTES <= size; at += KEY_BYTES)
		note_key((uint8_t *)out + at);
}

static size_t place_of(const struct frame_cipher *cipher)
{
	size_t place = (uintptr_t)cipher / sizeof(struct key) % CIPHERS;

	while (ciphers[place].cipher && ciphers[place].cipher != cipher)
		place = (place + 1) % CIPHERS;
	return place;
}

void wrap_frame_cipher_set_key(struct frame_cipher *cipher, const struct key *root,
			       const char *mode, int payload_bytes, bool paper)
{
	const size_t place = place_of(cipher);

	ciphers[place].cipher = cipher;
	ciphers[place].descends = descends(root);
	real_frame_cipher_set_key(cipher, root, mode, payload_bytes, paper);
}

bool descends_from_ml_kem(const struct frame_cipher *cipher)
{
	return ciphers[place_of(cipher)].descends;
}

static void generate_again(uint8_t *public, uint8_t *private)
{
	memcpy(public, latest.public, sizeof(latest.public));
	memcpy(private, latest.private, sizeof(latest.private));
}

static void generate(uint8_t *public, uint8_t *private)
{
	mlkem_get()->generate(latest.public, latest.private);
	generate_again(public, private);
}

static bool encapsulate_again(const uint8_t *public, uint8_t *ciphertext, struct key *shared)
{
	(void)public;
	memcpy(ciphertext, latest.ciphertext, sizeof(latest.ciphertext));
	*shared = latest.shared;
	return latest.sound;
}

static bool encapsulate(const uint8_t *public, uint8_t *ciphertext, struct key *shared)
{
	latest.sound = mlkem_get()->encapsulate(public, latest.ciphertext, &latest.shared);
	note_key(&latest.shared);
	return encapsulate_again(public, ciphertext, shared);
}

static void decapsulate(const uint8_t *private, const uint8_t *ciphertext, struct key *shared)
{
	mlkem_get()->decapsulate(private, ciphertext, shared);
}

const struct mlkem descent_mlkem = { generate, encapsulate, decapsulate };
const struct mlkem descent_twins_mlkem = { generate_again, encapsulate_again, decapsulate };
