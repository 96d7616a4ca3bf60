// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>

#include "crypto/must.h"
#include "crypto/x25519.h"

void x25519_public(struct key *public, const struct key *private)
{
	must(gcry_ecc_mul_point(GCRY_ECC_CURVE25519, public->bytes, private->bytes, NULL));
}

int x25519_shared(struct key *shared, const struct key *private, const struct key *public)
{
	static const struct key zero;

	/* libgcrypt reports success for a point of low order. */
	if (gcry_ecc_mul_point(GCRY_ECC_CURVE25519, shared->bytes, private->bytes, public->bytes) ||
	    secret_equal(shared, &zero, sizeof(zero)))
		return -EBADMSG;
	return 0;
}
