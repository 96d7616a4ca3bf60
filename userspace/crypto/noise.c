// SPDX-License-Identifier: GPL-2.0-or-later
/* The functions bear the names that section 5 of the specification gives them. */
#include <errno.h>
#include <string.h>

#include "crypto/aes.h"
#include "crypto/hash.h"
#include "crypto/noise.h"

#define NAME_X "Noise_X_25519_AESGCM_SHA256"
#define NAME_XX "Noise_XX_25519_AESGCM_SHA256"
#define NAME_XX_PSK3 "Noise_XXpsk3_25519_AESGCM_SHA256"

enum token {
	END,
	E,
	S,
	EE,
	ES,
	SE,
	SS,
	PSK
};

/* Without a pre-shared key, its token is passed over. */
static const enum token pattern[][5] = {
	{ E },
	{ E, EE, S, ES },
	{ S, SE, PSK },
};
static const enum token one_way_pattern[] = { E, ES, S, SS, END };

struct state {
	bool initiator, one_way, has_psk, has_k;
	int messages; /* written or read so far */
	uint8_t n; /* no key of this pattern is used more than twice */
	uint8_t h[HASH_BYTES];
	struct key ck, k, psk;
	struct key_pair s, e;
	struct key rs, re;
};

struct noise {
	struct state kept;
	struct state now; /* a copy, on which a message is tried */
	struct key scratch[3];
	struct hmac *hmac;
	struct aes *aes;
};

struct noise *noise_create(void)
{
	struct noise *noise = secret_alloc(sizeof(*noise));

	if (!noise)
		return NULL;
	noise->hmac = hmac_create();
	noise->aes = aes_create(AES_GCM);
	if (!noise->hmac || !noise->aes) {
		noise_destroy(noise);
		return NULL;
	}
	return noise;
}

void noise_destroy(struct noise *noise)
{
	if (!noise)
		return;
	hmac_destroy(noise->hmac);
	aes_destroy(noise->aes);
	secret_free(noise);
}

static void mix_hash(struct state *state, const void *bytes, size_t size)
{
	hash_pair(state->h, state->h, HASH_BYTES, bytes, size);
}

/* The specification's HKDF is RFC 5869's, with the chaining key as salt and no info. */
static void derive(struct noise *noise, const struct state *state, const struct key *input)
{
	const struct hkdf_input in = {
		.salt = &state->ck,
		.salt_size = KEY_BYTES,
		.secret = input,
		.secret_size = input ? KEY_BYTES : 0,
	};

	hkdf(noise->hmac, &in, noise->scratch, sizeof(noise->scratch));
}

static void initialize_key(struct state *state, const struct key *key)
{
	state->k = *key;
	state->has_k = true;
	state->n = 0;
}

static void mix_key(struct noise *noise, const struct key *input)
{
	derive(noise, &noise->now, input);
	noise->now.ck = noise->scratch[0];
	initialize_key(&noise->now, &noise->scratch[1]);
}

static void mix_key_and_hash(struct noise *noise, const struct key *input)
{
	derive(noise, &noise->now, input);
	noise->now.ck = noise->scratch[0];
	mix_hash(&noise->now, &noise->scratch[1], KEY_BYTES);
	initialize_key(&noise->now, &noise->scratch[2]);
}

static size_t tag_size(const struct state *state)
{
	return state->has_k ? AES_GCM_TAG_BYTES : 0;
}

static void start_cipher(struct noise *noise)
{
	uint8_t nonce[AES_GCM_NONCE_BYTES] = { 0 };

	nonce[AES_GCM_NONCE_BYTES - 1] = noise->now.n++;
	aes_set_key(noise->aes, &noise->now.k);
	aes_gcm_start(noise->aes, nonce, noise->now.h, HASH_BYTES);
}

static void encrypt_and_hash(struct noise *noise, const uint8_t *plain, size_t size, uint8_t *out)
{
	if (noise->now.has_k) {
		start_cipher(noise);
		aes_gcm_seal(noise->aes, plain, size, out);
	} else if (size) {
		memcpy(out, plain, size);
	}
	mix_hash(&noise->now, out, size + tag_size(&noise->now));
}

static int decrypt_and_hash(struct noise *noise, const uint8_t *in, size_t size, uint8_t *plain)
{
	if (noise->now.has_k) {
		start_cipher(noise);
		if (!aes_gcm_open(noise->aes, in, size, plain))
			return -EBADMSG;
	} else if (size) {
		memcpy(plain, in, size);
	}
	mix_hash(&noise->now, in, size + tag_size(&noise->now));
	return 0;
}

static void mix_ephemeral(struct noise *noise, const struct key *public)
{
	mix_hash(&noise->now, public, KEY_BYTES);
	if (noise->now.has_psk)
		mix_key(noise, public);
}

/* The tokens that put nothing in the message, and so are the same for its writer and reader. */
static int mix_secret(struct noise *noise, enum token token)
{
	struct state *state = &noise->now;
	bool our_static = token == SS || token == (state->initiator ? SE : ES);
	bool their_static = token == SS || token == (state->initiator ? ES : SE);
	int err;

	if (token == PSK) {
		if (state->has_psk)
			mix_key_and_hash(noise, &state->psk);
		return 0;
	}
	err = x25519_shared(noise->scratch, our_static ? &state->s.private : &state->e.private,
			    their_static ? &state->rs : &state->re);
	if (!err)
		mix_key(noise, noise->scratch);
	return err;
}

static int end_message(struct noise *noise, int err)
{
	if (!err) {
		noise->now.messages++;
		noise->kept = noise->now;
	}
	secret_wipe(&noise->now, sizeof(noise->now));
	secret_wipe(noise->scratch, sizeof(noise->scratch));
	aes_forget(noise->aes);
	return err;
}

void noise_start(struct noise *noise, const struct noise_setup *setup)
{
	struct state *state = &noise->kept;
	const char *name = setup->recipient ? NAME_X : setup->psk ? NAME_XX_PSK3 : NAME_XX;

	noise_forget(noise);
	state->initiator = setup->initiator;
	state->s = *setup->identity;
	if (setup->ephemeral)
		state->e = *setup->ephemeral;
	state->has_psk = setup->psk;
	if (setup->psk)
		state->psk = *setup->psk;
	/* All the names fit a hash, so they are padded with zeros and not hashed. */
	memcpy(state->h, name, strnlen(name, HASH_BYTES));
	memcpy(state->ck.bytes, state->h, HASH_BYTES);
	mix_hash(state, setup->prologue, setup->prologue_size);
	state->one_way = setup->recipient;
	if (state->one_way) {
		state->rs = *setup->recipient;
		mix_hash(state, &state->rs, KEY_BYTES);
	}
}

void noise_forget(struct noise *noise)
{
	secret_wipe(&noise->kept, sizeof(noise->kept));
}

size_t noise_overhead(const struct noise *noise)
{
	const size_t sealed_key = KEY_BYTES + AES_GCM_TAG_BYTES;

	if (noise->kept.one_way)
		return NOISE_MAX_MESSAGE_BYTES;
	switch (noise->kept.messages) {
	case 0:
		return KEY_BYTES + (noise->kept.has_psk ? AES_GCM_TAG_BYTES : 0);
	case 1:
		return KEY_BYTES + sealed_key + AES_GCM_TAG_BYTES;
	default:
		return sealed_key + AES_GCM_TAG_BYTES;
	}
}

static const enum token *next_tokens(const struct state *state)
{
	return state->one_way ? one_way_pattern : pattern[state->messages];
}

int noise_write(struct noise *noise, const uint8_t *payload, size_t payload_size, uint8_t *message)
{
	struct state *state = &noise->now;
	int err = 0;

	*state = noise->kept;
	for (const enum token *token = next_tokens(state); *token && !err; token++) {
		if (*token == E) {
			memcpy(message, &state->e.public, KEY_BYTES);
			mix_ephemeral(noise, &state->e.public);
			message += KEY_BYTES;
		} else if (*token == S) {
			encrypt_and_hash(noise, state->s.public.bytes, KEY_BYTES, message);
			message += KEY_BYTES + tag_size(state);
		} else {
			err = mix_secret(noise, *token);
		}
	}
	if (!err)
		encrypt_and_hash(noise, payload, payload_size, message);
	return end_message(noise, err);
}

int noise_read(struct noise *noise, const uint8_t *message, size_t payload_size, uint8_t *payload)
{
	struct state *state = &noise->now;
	bool mixed_psk = false;
	int err = 0;

	*state = noise->kept;
	for (const enum token *token = next_tokens(state); *token && !err; token++) {
		if (*token == E) {
			memcpy(&state->re, message, KEY_BYTES);
			mix_ephemeral(noise, &state->re);
			message += KEY_BYTES;
		} else if (*token == S) {
			err = decrypt_and_hash(noise, message, KEY_BYTES, state->rs.bytes);
			message += KEY_BYTES + tag_size(state);
		} else {
			err = mix_secret(noise, *token);
			mixed_psk = *token == PSK && state->has_psk;
		}
	}
	if (!err && decrypt_and_hash(noise, message, payload_size, payload))
		err = mixed_psk ? -EKEYREJECTED : -EBADMSG;
	return end_message(noise, err);
}

const struct key *noise_peer(const struct noise *noise)
{
	return &noise->kept.rs;
}

void noise_finish(struct noise *noise, struct noise_result *result)
{
	bool initiator = noise->kept.initiator;

	derive(noise, &noise->kept, NULL);
	result->send = noise->scratch[initiator ? 0 : 1];
	result->receive = noise->scratch[initiator ? 1 : 0];
	result->peer = noise->kept.rs;
	secret_wipe(noise->scratch, sizeof(noise->scratch));
	noise_forget(noise);
}
