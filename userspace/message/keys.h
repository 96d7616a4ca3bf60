/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What is derived for one message from its key and everything in its opening. */
#ifndef DOV_MESSAGE_KEYS_H
#define DOV_MESSAGE_KEYS_H

#include "crypto/frame.h"
#include "crypto/hash.h"
#include "message/opening.h"

/* It lives in locked memory. */
struct message_keys {
	struct key shared; /* by sender and recipient: beforehand, or through an envelope */
	struct {
		struct key frames, whole;
		uint8_t end_mark[MESSAGE_END_MARK_BYTES];
		uint8_t check[OPENING_CHECK_BYTES];
	} derived;
	struct frame_cipher *cipher;
	struct hmac *hmac;
};

/* Copies @shared, unless it is NULL. Returns NULL when out of memory. */
struct message_keys *message_keys_create(const struct key *shared);
/* Wipes and frees. Takes NULL. */
void message_keys_destroy(struct message_keys *keys);

/* Fills in @derived from the opening's fields. */
void message_keys_derive(struct message_keys *keys, const struct opening *opening);
/* After that, keys the cipher. */
void message_keys_use(struct message_keys *keys, enum mode_id mode);

/* The tag over a whole data message. */
void message_keys_tag(struct message_keys *keys, const uint8_t *data, size_t length,
		      uint8_t tag[MESSAGE_TAG_BYTES]);

/* Writes the payload that ends speech of @frames frames, but for its padding. */
void message_keys_end(const struct message_keys *keys, uint32_t frames, uint8_t *payload);
/* Returns whether @payload is such an end, and if so gives its number. */
bool message_keys_is_end(const struct message_keys *keys, const uint8_t *payload, uint32_t *frames);

#endif
