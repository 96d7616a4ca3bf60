/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The secrets that are retained for named peers: a line "dov-secrets-1", and then for each peer the
 * 96 bytes of a struct peer_secrets.
 */
#ifndef DOV_STORE_SECRETS_H
#define DOV_STORE_SECRETS_H

#include "store/peers.h"

struct peer_secrets {
	struct key peer;
	struct key secrets[2];
};

/* All zeros is an empty list. The list is in locked memory. */
struct secrets {
	struct peer_secrets *list;
	size_t count, room;
};

/*
 * Reads a regular file, by way of locked memory only. Returns 0, or gives an empty list and
 *   -EPROTONOSUPPORT  a file of another version
 *   -EBADMSG          any other file that is not such a list
 * or another negative errno.
 */
int secrets_read(struct secrets *secrets, int fd);
/* Replaces the file at once, and leaves it to its owner alone. Returns 0 or a negative errno. */
int secrets_write(const struct secrets *secrets, const char *path);
void secrets_free(struct secrets *secrets);

/* Returns NULL for none. */
struct peer_secrets *secrets_find(const struct secrets *secrets, const struct key *peer);
/* Adds or replaces a peer's. Returns 0 or -ENOMEM. */
int secrets_put(struct secrets *secrets, const struct peer_secrets *entry);
/* Wipes those of everyone who is not among @peers. Returns whether there were any. */
bool secrets_prune(struct secrets *secrets, const struct peers *peers);

#endif
