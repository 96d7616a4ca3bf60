// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "crypto/hash.h"
#include "crypto/must.h"
#include "crypto/secret.h"

struct hmac {
	gcry_md_hd_t md;
	uint8_t block[HASH_BYTES]; /* hkdf()'s working value, here to be in locked memory */
};

void hash_pair(uint8_t hash[HASH_BYTES], const void *a, size_t a_size, const void *b, size_t b_size)
{
	const gcry_buffer_t parts[] = {
		{ .data = (void *)a, .len = a_size },
		{ .data = (void *)b, .len = b_size },
	};

	must(gcry_md_hash_buffers(GCRY_MD_SHA256, 0, hash, parts, b_size ? 2 : 1));
}

struct hmac *hmac_create(void)
{
	struct hmac *hmac = secret_alloc(sizeof(*hmac));

	if (hmac &&
	    gcry_md_open(&hmac->md, GCRY_MD_SHA256, GCRY_MD_FLAG_HMAC | GCRY_MD_FLAG_SECURE)) {
		secret_free(hmac);
		return NULL;
	}
	return hmac;
}

void hmac_destroy(struct hmac *hmac)
{
	if (hmac)
		gcry_md_close(hmac->md);
	secret_free(hmac);
}

void hmac_set_key(struct hmac *hmac, const void *key, size_t size)
{
	must(gcry_md_setkey(hmac->md, size ? key : "", size));
}

void hmac_update(struct hmac *hmac, const void *bytes, size_t size)
{
	if (size)
		gcry_md_write(hmac->md, bytes, size);
}

void hmac_final(struct hmac *hmac, void *tag, size_t size)
{
	memcpy(tag, gcry_md_read(hmac->md, GCRY_MD_SHA256), size);
	gcry_md_reset(hmac->md);
}

void hmac_forget(struct hmac *hmac)
{
	hmac_set_key(hmac, NULL, 0);
	secret_wipe(hmac->block, sizeof(hmac->block));
}

void hkdf(struct hmac *scratch, const struct hkdf_input *in, void *out, size_t size)
{
	uint8_t number = 1;

	hmac_set_key(scratch, in->salt, in->salt_size);
	hmac_update(scratch, in->secret, in->secret_size);
	hmac_final(scratch, scratch->block, HASH_BYTES);

	hmac_set_key(scratch, scratch->block, HASH_BYTES);
	for (size_t done = 0; done < size; done += HASH_BYTES, number++) {
		if (done)
			hmac_update(scratch, scratch->block, HASH_BYTES);
		hmac_update(scratch, in->info, in->info_size);
		hmac_update(scratch, &number, 1);
		hmac_final(scratch, scratch->block, HASH_BYTES);
		memcpy((uint8_t *)out + done, scratch->block, MIN(size - done, HASH_BYTES));
	}
	hmac_forget(scratch);
}
