/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A key as one line of text: its kind and version, 64 hexadecimal digits, and a check that
 * catches a slip in copying. For example "dov-key-1:0001...1e1f:630dcd29".
 */
#ifndef DOV_STORE_KEYFILE_H
#define DOV_STORE_KEYFILE_H

#include "crypto/secret.h"

/* Holds a line of any kind, with its line end and NUL. */
#define KEYFILE_LINE_SIZE 128

enum keyfile_kind {
	KEYFILE_SHARED, /* from `dov genkey` */
	KEYFILE_IDENTITY, /* the private half of the static key */
	KEYFILE_PUBLIC, /* its public half, from `dov id` */
	KEYFILE_KINDS
};

/*
 * Returns 0, or
 *   -ENODATA          nothing but blank lines and comments
 *   -EINVAL           no key file at all
 *   -EPROTOTYPE       a key of another kind
 *   -EPROTONOSUPPORT  a key of another version
 *   -EBADMSG          a key that is cut short or altered
 *   -EEXIST           more follows the key
 * or -ENOMEM. @key has KEY_BYTES, which are zero after an error.
 */
int keyfile_parse(enum keyfile_kind kind, const void *bytes, size_t size, uint8_t *key);

/*
 * The same from @fd, by way of locked memory only, with the errors of read(2) besides. @exposed
 * tells whether it is a file that other users can read.
 */
int keyfile_read(enum keyfile_kind kind, int fd, uint8_t *key, bool *exposed);

/* Writes the line with its line end, and returns its length. */
size_t keyfile_format(enum keyfile_kind kind, const uint8_t *key, char line[KEYFILE_LINE_SIZE]);

#endif
