/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Loads keys into locked memory, with a message for each fault of their files. The loaders warn if
 * others can read the file, and return a key for secret_free(), or NULL after saying why.
 */
#ifndef DOV_HELPER_KEYS_H
#define DOV_HELPER_KEYS_H

#include <stdbool.h>

#include "crypto/secret.h"

/* "-" is standard input. */
struct key *keys_load_shared(const char *path);

/* Makes one on first use. */
struct key *keys_load_identity(void);
/* Gives its public half. Returns false after saying why, also if a new one cannot be saved. */
bool keys_load_public(struct key *public);

/* Makes none. Returns true if it is sound or absent, and else false after saying why. */
bool keys_identity_is_readable(void);

#endif
