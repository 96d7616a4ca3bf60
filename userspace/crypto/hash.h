/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SHA-256, HMAC-SHA256 (RFC 2104) and HKDF (RFC 5869), on libgcrypt. */
#ifndef DOV_CRYPTO_HASH_H
#define DOV_CRYPTO_HASH_H

#include <stddef.h>
#include <stdint.h>

#define HASH_BYTES 32

/* SHA-256 of @a followed by @b, in unlocked memory. @hash may be one of them. */
void hash_pair(uint8_t hash[HASH_BYTES], const void *a, size_t a_size, const void *b,
	       size_t b_size);

/* A prepared HMAC key and the message so far, in locked memory. */
struct hmac;

/* Returns NULL when out of memory. */
struct hmac *hmac_create(void);
/* Wipes and frees. Takes NULL. */
void hmac_destroy(struct hmac *hmac);

/* Starts a message under a new key, and overwrites the old one. */
void hmac_set_key(struct hmac *hmac, const void *key, size_t size);
void hmac_update(struct hmac *hmac, const void *bytes, size_t size);
/* Gives the first @size (at most HASH_BYTES) bytes, and starts a new message under the same key. */
void hmac_final(struct hmac *hmac, void *tag, size_t size);
/* Overwrites the key. */
void hmac_forget(struct hmac *hmac);

struct hkdf_input {
	const void *salt;
	size_t salt_size;
	const void *secret;
	size_t secret_size;
	const void *info;
	size_t info_size;
};

/*
 * Derives up to 255 * HASH_BYTES bytes. @out may overlap the salt and the secret. @scratch loses
 * its key, and keeps nothing of this one.
 */
void hkdf(struct hmac *scratch, const struct hkdf_input *in, void *out, size_t size);

#endif
