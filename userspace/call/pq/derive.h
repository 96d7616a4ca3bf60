/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The derivations of Documentation/post-quantum.md. Each takes a @scratch, as hkdf() does, and
 * keeps its working values in the locked memory that it is given.
 */
#ifndef DOV_CALL_PQ_DERIVE_H
#define DOV_CALL_PQ_DERIVE_H

#include "call/pq/retained.h"
#include "crypto/hash.h"

/* The root keys of what the initiator sends and of what the responder sends, and a secret. */
struct pq_keys {
	struct key initiator, responder;
	struct key secret;
};

/* @hellos is the handshake's prologue. */
void derive_hints(struct hmac *scratch, const struct retained *retained, const void *hellos,
		  size_t size, struct retained_hints *hints);

/* Mixes the retained secret in @keys into its two roots, and wipes it. */
void derive_first_keys(struct hmac *scratch, struct pq_keys *keys);

/* What the next keys come from. */
struct pq_seed {
	struct key chain; /* stands for the first roots, so that those can be erased */
	struct key shared; /* ML-KEM's secret */
};

/* From the two roots of @keys. */
void derive_chain(struct hmac *scratch, const struct pq_keys *keys, struct key *chain);
/* Gives new roots, and the secret to retain. */
void derive_next_keys(struct hmac *scratch, const struct pq_seed *seed, const uint8_t *public,
		      const uint8_t *ciphertext, struct pq_keys *keys);

#endif
