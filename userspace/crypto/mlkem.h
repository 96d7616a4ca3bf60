/* SPDX-License-Identifier: GPL-2.0-or-later */
/* ML-KEM-768 (FIPS 203), on libgcrypt, which has it from version 1.11. */
#ifndef DOV_CRYPTO_MLKEM_H
#define DOV_CRYPTO_MLKEM_H

#include "crypto/secret.h"

#define MLKEM_PUBLIC_BYTES 1184
#define MLKEM_PRIVATE_BYTES 2400
#define MLKEM_CIPHERTEXT_BYTES 1088

/*
 * A call is given these, since libgcrypt draws its own random bytes and so cannot be seeded. Each
 * may take 4 ms, borrows from the locked pool, and leaves no secret on the stack.
 */
struct mlkem {
	void (*generate)(uint8_t *public, uint8_t *private);
	/* Returns false, and gives nothing, if @public fails the check of section 7.2. */
	bool (*encapsulate)(const uint8_t *public, uint8_t *ciphertext, struct key *shared);
	/* A ciphertext that was altered gives a secret that nobody else has. */
	void (*decapsulate)(const uint8_t *private, const uint8_t *ciphertext, struct key *shared);
};

/* Needs crypto_init(). Returns NULL if this build lacks ML-KEM. Too slow for the audio path. */
const struct mlkem *mlkem_get(void);

#endif
