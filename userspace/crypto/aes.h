/* SPDX-License-Identifier: GPL-2.0-or-later */
/* AES-256 in counter mode (NIST SP 800-38A) and in GCM (SP 800-38D), on libgcrypt. */
#ifndef DOV_CRYPTO_AES_H
#define DOV_CRYPTO_AES_H

#include "crypto/secret.h"

#define AES_BLOCK_BYTES 16
#define AES_GCM_NONCE_BYTES 12
#define AES_GCM_TAG_BYTES 16

enum aes_mode {
	AES_CTR,
	AES_GCM,
};

/* A prepared key, in locked memory. */
struct aes;

/* Returns NULL when out of memory. */
struct aes *aes_create(enum aes_mode mode);
/* Wipes and frees. Takes NULL. */
void aes_destroy(struct aes *aes);

void aes_set_key(struct aes *aes, const struct key *key);
/* Overwrites the key. */
void aes_forget(struct aes *aes);

/* Encrypts or decrypts @bytes in place. The counter is big-endian, and steps by one a block. */
void aes_ctr(struct aes *aes, const uint8_t counter[AES_BLOCK_BYTES], void *bytes, size_t size);

/* Starts a GCM message, which one call of aes_gcm_seal() or aes_gcm_open() then completes. */
void aes_gcm_start(struct aes *aes, const uint8_t nonce[AES_GCM_NONCE_BYTES],
		   const void *associated, size_t size);
/* @sealed is the ciphertext of @size bytes, and then the tag. */
void aes_gcm_seal(struct aes *aes, const uint8_t *plain, size_t size, uint8_t *sealed);
/* Returns whether the tag holds. If not, @plain is zeroed. */
bool aes_gcm_open(struct aes *aes, const uint8_t *sealed, size_t size, uint8_t *plain);

#endif
