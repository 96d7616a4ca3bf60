// SPDX-License-Identifier: GPL-2.0-or-later
/* The only file that differs between a build with ML-KEM and one without. */
#include "crypto/mlkem.h"
#include "crypto/must.h"

#if GCRYPT_VERSION_NUMBER >= 0x010b00 && !defined(DOV_WITHOUT_MLKEM)

#define MODULUS 3329
/* A public key is coefficients of 12 bits, and then a seed. */
#define COEFFICIENT_BYTES (MLKEM_PUBLIC_BYTES - 32)
/* More than libgcrypt uses for any of the three. */
#define STACK_BYTES (48 * 1024)

_Static_assert(MLKEM_PUBLIC_BYTES == GCRY_KEM_MLKEM768_PUBKEY_LEN &&
		       MLKEM_PRIVATE_BYTES == GCRY_KEM_MLKEM768_SECKEY_LEN &&
		       MLKEM_CIPHERTEXT_BYTES == GCRY_KEM_MLKEM768_ENCAPS_LEN,
	       "the sizes are libgcrypt's");

/* libgcrypt leaves the shared secret and the seeds there. ASan would move the array elsewhere. */
static __attribute__((noinline, no_sanitize_address)) void wipe_stack(void)
{
	uint8_t stack[STACK_BYTES];

	secret_wipe(stack, sizeof(stack));
}

static void generate(uint8_t *public, uint8_t *private)
{
	must(gcry_kem_keypair(GCRY_KEM_MLKEM768, public, MLKEM_PUBLIC_BYTES, private,
			      MLKEM_PRIVATE_BYTES));
	wipe_stack();
}

/* libgcrypt does not check this. */
static bool is_reduced(const uint8_t *public)
{
	for (const uint8_t *pair = public; pair < public + COEFFICIENT_BYTES; pair += 3)
		if ((pair[0] | (pair[1] & 0xf) << 8) >= MODULUS ||
		    (pair[1] >> 4 | pair[2] << 4) >= MODULUS)
			return false;
	return true;
}

static bool encapsulate(const uint8_t *public, uint8_t *ciphertext, struct key *shared)
{
	if (!is_reduced(public))
		return false;
	must(gcry_kem_encap(GCRY_KEM_MLKEM768, public, MLKEM_PUBLIC_BYTES, ciphertext,
			    MLKEM_CIPHERTEXT_BYTES, shared, KEY_BYTES, NULL, 0));
	wipe_stack();
	return true;
}

static void decapsulate(const uint8_t *private, const uint8_t *ciphertext, struct key *shared)
{
	must(gcry_kem_decap(GCRY_KEM_MLKEM768, private, MLKEM_PRIVATE_BYTES, ciphertext,
			    MLKEM_CIPHERTEXT_BYTES, shared, KEY_BYTES, NULL, 0));
	wipe_stack();
}

const struct mlkem *mlkem_get(void)
{
	static const struct mlkem mlkem = { generate, encapsulate, decapsulate };
	uint8_t public[MLKEM_PUBLIC_BYTES], unused[MLKEM_PRIVATE_BYTES];

	/* The first key takes 15 ms, while libgcrypt starts its source of entropy. */
	generate(public, unused);
	return &mlkem;
}

#else

const struct mlkem *mlkem_get(void)
{
	return NULL;
}

#endif
