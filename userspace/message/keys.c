// SPDX-License-Identifier: GPL-2.0-or-later
#include <endian.h>
#include <string.h>

#include "message/keys.h"

#define KEY_LABEL "dov 1 message keys"

struct message_keys *message_keys_create(const struct key *shared)
{
	struct message_keys *keys = secret_alloc(sizeof(*keys));

	if (!keys)
		return NULL;
	if (shared)
		keys->shared = *shared;
	keys->cipher = frame_cipher_create();
	keys->hmac = hmac_create();
	if (!keys->cipher || !keys->hmac) {
		message_keys_destroy(keys);
		return NULL;
	}
	return keys;
}

void message_keys_destroy(struct message_keys *keys)
{
	if (!keys)
		return;
	frame_cipher_destroy(keys->cipher);
	hmac_destroy(keys->hmac);
	secret_free(keys);
}

void message_keys_derive(struct message_keys *keys, const struct opening *opening)
{
	const struct hkdf_input input = {
		.salt = opening->fields,
		.salt_size = sizeof(opening->fields),
		.secret = keys->shared.bytes,
		.secret_size = KEY_BYTES,
		.info = KEY_LABEL,
		.info_size = strlen(KEY_LABEL),
	};

	hkdf(keys->hmac, &input, &keys->derived, sizeof(keys->derived));
}

void message_keys_use(struct message_keys *keys, enum mode_id id)
{
	const struct mode *mode = mode_get(id);

	frame_cipher_set_key(keys->cipher, &keys->derived.frames, mode->name, mode->payload_bytes,
			     mode->paper);
}

void message_keys_tag(struct message_keys *keys, const uint8_t *data, size_t length,
		      uint8_t tag[MESSAGE_TAG_BYTES])
{
	hmac_set_key(keys->hmac, keys->derived.whole.bytes, KEY_BYTES);
	hmac_update(keys->hmac, data, length);
	hmac_final(keys->hmac, tag, MESSAGE_TAG_BYTES);
}

void message_keys_end(const struct message_keys *keys, uint32_t frames, uint8_t *payload)
{
	frames = htobe32(frames);
	memcpy(payload, keys->derived.end_mark, MESSAGE_END_MARK_BYTES);
	memcpy(payload + MESSAGE_END_MARK_BYTES, &frames, sizeof(frames));
}

bool message_keys_is_end(const struct message_keys *keys, const uint8_t *payload, uint32_t *frames)
{
	if (!secret_equal(payload, keys->derived.end_mark, MESSAGE_END_MARK_BYTES))
		return false;
	memcpy(frames, payload + MESSAGE_END_MARK_BYTES, sizeof(*frames));
	*frames = be32toh(*frames);
	return true;
}
