// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <gcrypt.h>
#include <string.h>

#include "crypto/secret.h"

/* The first with gcry_ecc_mul_point(). */
#define OLDEST_GCRYPT "1.9.0"
/*
 * A call takes about 150 kB, and tests run up to four at once. libgcrypt 1.11 keeps 128 kB for its
 * source of entropy. With the speech that a call locks, whose size depends on libopus, this fits a
 * limit of 2 MiB.
 */
#define LOCKED_BYTES (800 * 1024)

static int start_gcrypt(void)
{
	gcry_error_t unlocked;

	/* The default generator gathers entropy at its first use, which would stall the audio. */
	gcry_control(GCRYCTL_SET_PREFERRED_RNG_TYPE, GCRY_RNG_TYPE_SYSTEM);
	if (!gcry_check_version(OLDEST_GCRYPT))
		return -ENOTSUP;
	gcry_control(GCRYCTL_DISABLE_SECMEM_WARN);
	unlocked = gcry_control(GCRYCTL_INIT_SECMEM, LOCKED_BYTES, 0);
	/*
	 * Otherwise gcry_ecc_mul_point() works on the ordinary heap, and frees a copy of the shared
	 * secret without wiping it.
	 */
	gcry_set_allocation_handler(gcry_malloc_secure, NULL, NULL, NULL, NULL);
	gcry_control(GCRYCTL_INITIALIZATION_FINISHED, 0);
	/* FIPS mode refuses X25519. */
	if (gcry_fips_mode_active())
		return -ENOTSUP;
	return unlocked ? -EPERM : 0;
}

int crypto_init(void)
{
	static bool started;
	static int result;

	if (!started)
		result = start_gcrypt();
	started = true;
	return result;
}

void *secret_alloc(size_t size)
{
	return gcry_calloc_secure(1, size);
}

void secret_free(void *secret)
{
	/* libgcrypt overwrites a block of its locked pool as it frees it. */
	gcry_free(secret);
}

void secret_wipe(void *secret, size_t size)
{
	explicit_bzero(secret, size);
}

bool secret_equal(const void *a, const void *b, size_t size)
{
	const volatile uint8_t *x = a, *y = b;
	uint8_t difference = 0;

	for (size_t i = 0; i < size; i++)
		difference |= x[i] ^ y[i];
	return !difference;
}

void random_system(void *owner, void *bytes, size_t size)
{
	(void)owner;
	gcry_randomize(bytes, size, GCRY_STRONG_RANDOM);
}
