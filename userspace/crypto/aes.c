// SPDX-License-Identifier: GPL-2.0-or-later
#include "crypto/aes.h"
#include "crypto/must.h"

struct aes {
	gcry_cipher_hd_t cipher;
};

struct aes *aes_create(enum aes_mode mode)
{
	int gcry_mode = mode == AES_GCM ? GCRY_CIPHER_MODE_GCM : GCRY_CIPHER_MODE_CTR;
	struct aes *aes = secret_alloc(sizeof(*aes));

	if (aes &&
	    gcry_cipher_open(&aes->cipher, GCRY_CIPHER_AES256, gcry_mode, GCRY_CIPHER_SECURE)) {
		secret_free(aes);
		return NULL;
	}
	return aes;
}

void aes_destroy(struct aes *aes)
{
	if (aes)
		gcry_cipher_close(aes->cipher);
	secret_free(aes);
}

void aes_set_key(struct aes *aes, const struct key *key)
{
	must(gcry_cipher_setkey(aes->cipher, key->bytes, KEY_BYTES));
	/* Also drops what is left of the last message's key stream. */
	must(gcry_cipher_reset(aes->cipher));
}

void aes_forget(struct aes *aes)
{
	aes_set_key(aes, &(const struct key){ 0 });
}

void aes_ctr(struct aes *aes, const uint8_t counter[AES_BLOCK_BYTES], void *bytes, size_t size)
{
	must(gcry_cipher_setctr(aes->cipher, counter, AES_BLOCK_BYTES));
	must(gcry_cipher_encrypt(aes->cipher, bytes, size, NULL, 0));
}

void aes_gcm_start(struct aes *aes, const uint8_t nonce[AES_GCM_NONCE_BYTES],
		   const void *associated, size_t size)
{
	must(gcry_cipher_reset(aes->cipher));
	must(gcry_cipher_setiv(aes->cipher, nonce, AES_GCM_NONCE_BYTES));
	must(gcry_cipher_authenticate(aes->cipher, associated, size));
}

void aes_gcm_seal(struct aes *aes, const uint8_t *plain, size_t size, uint8_t *sealed)
{
	if (size)
		must(gcry_cipher_encrypt(aes->cipher, sealed, size, plain, size));
	must(gcry_cipher_gettag(aes->cipher, sealed + size, AES_GCM_TAG_BYTES));
}

bool aes_gcm_open(struct aes *aes, const uint8_t *sealed, size_t size, uint8_t *plain)
{
	if (size)
		must(gcry_cipher_decrypt(aes->cipher, plain, size, sealed, size));
	if (!gcry_cipher_checktag(aes->cipher, sealed + size, AES_GCM_TAG_BYTES))
		return true;
	if (size)
		secret_wipe(plain, size);
	return false;
}
