// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/pq/derive.h"
#include "crypto/mlkem.h"

#define ROOTS_BYTES offsetof(struct pq_keys, secret)

static struct hkdf_input input(const char *label, const void *secret, size_t size)
{
	return (struct hkdf_input){ label, strlen(label), secret, size, NULL, 0 };
}

void derive_hints(struct hmac *scratch, const struct retained *retained, const void *hellos,
		  size_t size, struct retained_hints *hints)
{
	memset(hints, 0, sizeof(*hints));
	for (int place = 0; place < RETAINED_SECRETS; place++) {
		struct hkdf_input in = input("dov 2 hint", &retained->secrets[place], KEY_BYTES);

		in.info = hellos;
		in.info_size = size;
		if (retained_has(retained, place))
			hkdf(scratch, &in, hints->hints[place], RETAINED_HINT_BYTES);
	}
}

void derive_first_keys(struct hmac *scratch, struct pq_keys *keys)
{
	const struct hkdf_input in = input("dov 2 first keys", keys, sizeof(*keys));

	hkdf(scratch, &in, keys, ROOTS_BYTES);
	secret_wipe(&keys->secret, KEY_BYTES);
}

void derive_chain(struct hmac *scratch, const struct pq_keys *keys, struct key *chain)
{
	const struct hkdf_input in = input("dov 2 chain", keys, ROOTS_BYTES);

	hkdf(scratch, &in, chain, KEY_BYTES);
}

void derive_next_keys(struct hmac *scratch, const struct pq_seed *seed, const uint8_t *public,
		      const uint8_t *ciphertext, struct pq_keys *keys)
{
	struct hkdf_input in = input("dov 2 next keys", seed, sizeof(*seed));
	uint8_t transcript[HASH_BYTES];

	hash_pair(transcript, public, MLKEM_PUBLIC_BYTES, ciphertext, MLKEM_CIPHERTEXT_BYTES);
	in.info = transcript;
	in.info_size = sizeof(transcript);
	hkdf(scratch, &in, keys, sizeof(*keys));
}
