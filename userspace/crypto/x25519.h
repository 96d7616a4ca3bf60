/* SPDX-License-Identifier: GPL-2.0-or-later */
/* X25519 (RFC 7748), on libgcrypt. */
#ifndef DOV_CRYPTO_X25519_H
#define DOV_CRYPTO_X25519_H

#include "crypto/secret.h"

struct key_pair {
	struct key private;
	struct key public;
};

void x25519_public(struct key *public, const struct key *private);

/* Returns 0, or -EBADMSG for a point of low order, which would make the result all zeros. */
int x25519_shared(struct key *shared, const struct key *private, const struct key *public);

#endif
