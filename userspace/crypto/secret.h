/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Starting libgcrypt, and the locked memory in which every secret lives. */
#ifndef DOV_CRYPTO_SECRET_H
#define DOV_CRYPTO_SECRET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define KEY_BYTES 32

/* A shared key, a derived key, or either half of an X25519 pair. Any 32 bytes make a secret one. */
struct key {
	uint8_t bytes[KEY_BYTES];
};

/*
 * Call before anything else of crypto/ and before starting a thread; later calls only repeat the
 * result. Returns 0, -ENOTSUP if libgcrypt is too old or lacks an algorithm, or -EPERM if the
 * memory could not be locked. After -EPERM everything works, but secrets may reach swap.
 */
int crypto_init(void);

/* Returns zeroed, locked memory, or NULL. */
void *secret_alloc(size_t size);
/* Wipes and frees. Takes NULL. */
void secret_free(void *secret);

/*
 * libgcrypt borrows from the pool for each tag and curve operation, and walks it to the first free
 * block. So hold this much while many lasting blocks are allocated, and that walk stays short.
 */
#define SECRET_WORKSPACE_BYTES 8192
/* Zeroes in a way that the compiler cannot leave out. */
void secret_wipe(void *secret, size_t size);
/* Takes the same time wherever the two differ. */
bool secret_equal(const void *a, const void *b, size_t size);

/* A source of random bytes. It cannot fail. Tests give a seeded one. */
typedef void (*random_fn)(void *owner, void *bytes, size_t size);

/* The system's generator, as a random_fn. @owner is not used. */
void random_system(void *owner, void *bytes, size_t size);

#endif
