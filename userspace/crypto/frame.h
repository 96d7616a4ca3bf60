/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The protection of one direction's frames in one mode. Documentation/protocol.md has the formats.
 *
 *   numbered  ciphertext, a byte of control bits and the index's low bits, a 32-bit tag
 *   paper     ciphertext with its bits shuffled, the index's low 16 bits; not authenticated
 *
 * An index has 48 bits. The sender must never use one twice under the same root key and mode.
 */
#ifndef DOV_CRYPTO_FRAME_H
#define DOV_CRYPTO_FRAME_H

#include "crypto/secret.h"

#define FRAME_MAX_PAPER_BYTES 24 /* of payload */
#define FRAME_CONTROL_BITS 4

/* A numbered frame's tag says which it is, to nobody but the key's holders. */
enum frame_kind {
	FRAME_PLAIN,
	FRAME_MARKED,
	FRAME_KINDS
};

struct frame_cipher;

/* Returns NULL when out of memory. It has no key yet. */
struct frame_cipher *frame_cipher_create(void);
/* The same for numbered modes alone, in less locked memory. */
struct frame_cipher *frame_cipher_create_numbered(void);
/* Wipes and frees. Takes NULL. */
void frame_cipher_destroy(struct frame_cipher *cipher);

/*
 * Derives the cipher, tag and shuffle keys from @root, which must belong to one direction of one
 * call or to one message. The other arguments are the name, payload_bytes and paper of the mode.
 */
void frame_cipher_set_key(struct frame_cipher *cipher, const struct key *root, const char *mode,
			  int payload_bytes, bool paper);
/* With new keys a frame has FRAME_CONTROL_BITS. More leave fewer of their byte to the index. */
void frame_cipher_set_control_bits(struct frame_cipher *cipher, int bits);
/* Overwrites the keys. Nothing may be sealed or opened until there are new ones. */
void frame_cipher_forget(struct frame_cipher *cipher);

/* Writes the mode's frame_bytes. Control bits are sent in the clear; paper frames have none. */
void frame_seal(struct frame_cipher *cipher, uint64_t index, unsigned int control,
		const uint8_t *payload, uint8_t *frame);

/*
 * Checks the tag as if the frame had @index, and only then decrypts it. This costs one HMAC, and is
 * one attempt at forgery (see crypto/budget.h). A paper frame fails only by its counter.
 */
bool frame_open(struct frame_cipher *cipher, uint64_t index, const uint8_t *frame,
		uint8_t *payload);

/* Those two are for plain frames, and these for any kind. */
void frame_seal_as(struct frame_cipher *cipher, enum frame_kind kind, uint64_t index,
		   unsigned int control, const uint8_t *payload, uint8_t *frame);
/* Tries the first @kinds, each an attempt at forgery. Returns the kind, or -EBADMSG. */
int frame_open_any(struct frame_cipher *cipher, int kinds, uint64_t index, const uint8_t *frame,
		   uint8_t *payload);

/* The rest cost nothing, and prove nothing until frame_open() has passed. */

unsigned int frame_control(const struct frame_cipher *cipher, const uint8_t *frame);

/* Indexes this far apart look the same on the line: 16 or fewer, or 65536 in a paper mode. */
int frame_index_period(const struct frame_cipher *cipher);

/* Of the indexes that agree with the frame's bits, the nearest to @expected. It may be negative. */
int64_t frame_nearest_index(const struct frame_cipher *cipher, const uint8_t *frame,
			    int64_t expected);

#endif
