/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The trusted peers: a line "dov-peers-1", then a public key in hexadecimal and a name on each.
 * Under "dov-peers-2", which is written only when needed, several keys may have one name.
 */
#ifndef DOV_STORE_PEERS_H
#define DOV_STORE_PEERS_H

#include <stdio.h>

#include "base/util.h"
#include "crypto/secret.h"

#define PEERS_MAX_FILE_BYTES ((size_t)1024 * 1024)

/* One computer of a contact. */
struct peer {
	struct key key;
	char name[PEER_NAME_SIZE]; /* safe to show */
	char stored_name[PEER_NAME_SIZE]; /* as in the file, perhaps with invisible characters */
};

/* All zeros is an empty list. */
struct peers {
	struct peer *list;
	size_t count;
};

/*
 * Returns 0, or gives an empty list, the number of the faulty @line and
 *   -EINVAL           no list of peers at all
 *   -EPROTONOSUPPORT  one of another version
 *   -EBADMSG          a line that is not a key and a name
 *   -EILSEQ           a line that is not text
 *   -EEXIST           a key that came before, or in version 1 a name
 * or an error of peers_append(). An empty file is an empty list.
 */
int peers_parse(struct peers *peers, const void *bytes, size_t size, int *line);
void peers_free(struct peers *peers);

/* Returns 0, -ENOSPC past PEERS_MAX, -EDQUOT past PEER_MAX_KEYS for the name, or -ENOMEM. */
int peers_append(struct peers *peers, const struct key *key, const char *name);
void peers_remove(struct peers *peers, const struct peer *peer);
void peers_set_name(struct peer *peer, const char *name);

/* These return NULL for none. */
const struct peer *peers_find_key(const struct peers *peers, const struct key *key);
/* The first computer of that name, as it is stored or else as it is shown. */
const struct peer *peers_find_name(const struct peers *peers, const char *name);
/* The next computer with the name of @peer. */
const struct peer *peers_next_key(const struct peers *peers, const struct peer *peer);

/*
 * Prints @peers as a file, in the order and with the comments of the one in @bytes, which
 * peers_parse() has accepted. Returns 0, or -E2BIG if a comment is too long to keep.
 */
int peers_rewrite(FILE *to, const void *bytes, size_t size, const struct peers *peers);

#endif
