/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The trusted peers: a line "dov-peers-1", then a public key in hexadecimal and a name on each. */
#ifndef DOV_STORE_PEERS_H
#define DOV_STORE_PEERS_H

#include <stdio.h>

#include "base/util.h"
#include "crypto/secret.h"

#define PEERS_MAX 2000
#define PEERS_MAX_FILE_BYTES ((size_t)1024 * 1024)

struct peer {
	struct key key;
	char name[PEER_NAME_SIZE];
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
 *   -EEXIST           a key or name that came before
 *   -EFBIG            more than PEERS_MAX
 * or -ENOMEM. An empty file is an empty list.
 */
int peers_parse(struct peers *peers, const void *bytes, size_t size, int *line);
void peers_free(struct peers *peers);

/* These return NULL for none. */
const struct peer *peers_find_key(const struct peers *peers, const struct key *key);
const struct peer *peers_find_name(const struct peers *peers, const char *name);

/* Whether a name fits, and comes back from the file as it went in. */
bool peers_name_is_valid(const char *name);

/*
 * Prints a file that peers_parse() has accepted, with its comments, without the peer @forget and
 * with the peer @add. Either may be NULL. Returns 0, or -E2BIG if a comment is too long to keep.
 */
int peers_rewrite(FILE *to, const void *bytes, size_t size, const struct peer *forget,
		  const struct peer *add);

#endif
