// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * call/pq/rekey.c and derive.c at one end, whatever arrives and in any order. The first byte of a
 * key says what it descends from, and HKDF passes that on.
 */
#include "call/pq/rekey.h"
#include "proofs/proof.h"

#define EVENTS 6

enum descent {
	HANDSHAKE = 1,
	ML_KEM = 2,
};

static struct rekey rekey;
static struct rekey_terms terms;
/* The descent of the roots that the sealer and the opener have. */
static uint8_t sending, receiving, awaited;

void hkdf(struct hmac *scratch, const struct hkdf_input *in, void *out, size_t size)
{
	const struct key *from = in->secret;
	struct key *to = out;
	uint8_t descent = 0;

	(void)scratch;
	for (size_t i = 0; i < 3; i++)
		if (i < in->secret_size / KEY_BYTES)
			descent |= from[i].bytes[0];
	for (size_t i = 0; i < 3; i++)
		if (i < size / KEY_BYTES)
			to[i].bytes[0] = descent;
}

/* As bytes, CBMC would take minutes over these. */
void secret_wipe(void *secret, size_t size)
{
	if (size == sizeof(rekey.run))
		*(__typeof__(rekey.run) *)secret = (__typeof__(rekey.run)){ 0 };
	else if (size == sizeof(struct pq_keys))
		*(struct pq_keys *)secret = (struct pq_keys){ 0 };
	else if (size == sizeof(struct pq_seed))
		*(struct pq_seed *)secret = (struct pq_seed){ 0 };
	else if (size == KEY_BYTES)
		*(struct key *)secret = (struct key){ 0 };
}

static void generate(uint8_t *public, uint8_t *private)
{
	*public = *private = 0;
}

static bool encapsulate(const uint8_t *public, uint8_t *ciphertext, struct key *shared)
{
	*ciphertext = *public;
	shared->bytes[0] = either() ? ML_KEM : 0;
	return shared->bytes[0];
}

static void decapsulate(const uint8_t *private, const uint8_t *ciphertext, struct key *shared)
{
	(void)private;
	(void)ciphertext;
	shared->bytes[0] = ML_KEM;
}

void sealer_change_root(struct sealer *sealer, const struct key *root)
{
	(void)sealer;
	rule(sending == HANDSHAKE, "no root is taken up twice");
	sending = root->bytes[0];
}

void opener_await_root(struct opener *opener, const struct key *root)
{
	(void)opener;
	awaited = root->bytes[0];
}

void keeper_renew(struct keeper *keeper, const struct key *secret)
{
	(void)keeper;
	rule(secret->bytes[0] == (HANDSHAKE | ML_KEM), "a retained secret descends from both");
}

static void shake_hands(void)
{
	static const struct key root = { { HANDSHAKE } };

	terms = (struct rekey_terms){ either(), either(), either(), either() };
	sending = receiving = HANDSHAKE;
	awaited = 0;
	rekey_start(&rekey, &terms, &root, &root);
}

static void receive(void)
{
	struct opened_frame opened;

	opened.changed_root = awaited && either();
	opened.marked = !opened.changed_root && either();
	if (opened.changed_root) {
		receiving = awaited;
		awaited = 0;
	}
	rekey_receive(&rekey, NULL, &opened);
}

int main(void)
{
	static const struct mlkem mlkem = { generate, encapsulate, decapsulate };

	rekey.mlkem = &mlkem;
	shake_hands();
	for (int i = 0; i < EVENTS; i++) {
		if (either())
			rekey_work(&rekey);
		else if (either())
			receive();
		else
			shake_hands();
		rule(rekey_outcome(&rekey) != CALL_PQ_YES || terms.safe ||
			     sending & receiving & ML_KEM,
		     "post_quantum is true only if both directions' keys are");
		rule(sending & receiving & HANDSHAKE, "every key descends from the handshake");
	}
	return 0;
}
