/* SPDX-License-Identifier: GPL-2.0-or-later */
/* For crypto/ alone: libgcrypt calls that fail only through a bug. */
#ifndef DOV_CRYPTO_MUST_H
#define DOV_CRYPTO_MUST_H

#include <gcrypt.h>
#include <stdlib.h>

/* To go on could put plain text on the line. With the helper gone, the card records silence. */
static inline void must(gcry_error_t error)
{
	if (error)
		abort();
}

#endif
