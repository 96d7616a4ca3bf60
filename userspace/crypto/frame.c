// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "crypto/aes.h"
#include "crypto/frame.h"
#include "crypto/hash.h"

#define KEY_LABEL "dov 1 frame keys"
#define INDEX_BYTES 6
#define TAG_BYTES 4
#define COUNTER_BITS 16
#define MAX_PAYLOAD_BITS (FRAME_MAX_PAPER_BYTES * 8)
#define DRAW_BYTES 4

struct frame_cipher {
	struct aes *stream;
	struct aes *shuffle; /* NULL in one for numbered modes alone */
	struct hmac *tag;
	int payload_bytes; /* 0 without a key */
	int index_bits; /* in a numbered frame */
	bool paper;
	/* Working values, here to be in locked memory. */
	union {
		struct key keys[3];
		uint8_t draws[MAX_PAYLOAD_BITS][DRAW_BYTES];
	} scratch;
};

struct frame_cipher *frame_cipher_create_numbered(void)
{
	struct frame_cipher *cipher = secret_alloc(sizeof(*cipher));

	if (!cipher)
		return NULL;
	cipher->stream = aes_create(AES_CTR);
	cipher->tag = hmac_create();
	if (!cipher->stream || !cipher->tag) {
		frame_cipher_destroy(cipher);
		return NULL;
	}
	return cipher;
}

struct frame_cipher *frame_cipher_create(void)
{
	struct frame_cipher *cipher = frame_cipher_create_numbered();

	if (!cipher)
		return NULL;
	cipher->shuffle = aes_create(AES_CTR);
	if (cipher->shuffle)
		return cipher;
	frame_cipher_destroy(cipher);
	return NULL;
}

void frame_cipher_destroy(struct frame_cipher *cipher)
{
	if (!cipher)
		return;
	aes_destroy(cipher->stream);
	aes_destroy(cipher->shuffle);
	hmac_destroy(cipher->tag);
	secret_free(cipher);
}

void frame_cipher_set_key(struct frame_cipher *cipher, const struct key *root, const char *mode,
			  int payload_bytes, bool paper)
{
	const struct hkdf_input input = {
		.salt = KEY_LABEL,
		.salt_size = strlen(KEY_LABEL),
		.secret = root->bytes,
		.secret_size = KEY_BYTES,
		.info = mode,
		.info_size = strlen(mode),
	};
	struct key *keys = cipher->scratch.keys;

	hkdf(cipher->tag, &input, keys, sizeof(cipher->scratch.keys));
	aes_set_key(cipher->stream, &keys[0]);
	hmac_set_key(cipher->tag, keys[1].bytes, KEY_BYTES);
	if (cipher->shuffle)
		aes_set_key(cipher->shuffle, &keys[2]);
	secret_wipe(&cipher->scratch, sizeof(cipher->scratch));
	cipher->payload_bytes = payload_bytes;
	cipher->paper = paper;
	frame_cipher_set_control_bits(cipher, FRAME_CONTROL_BITS);
}

void frame_cipher_set_control_bits(struct frame_cipher *cipher, int bits)
{
	cipher->index_bits = 8 - bits;
}

void frame_cipher_forget(struct frame_cipher *cipher)
{
	aes_forget(cipher->stream);
	if (cipher->shuffle)
		aes_forget(cipher->shuffle);
	hmac_forget(cipher->tag);
	cipher->payload_bytes = 0;
}

static void put_index(uint8_t *bytes, uint64_t index)
{
	for (int i = 0; i < INDEX_BYTES; i++)
		bytes[i] = index >> 8 * (INDEX_BYTES - 1 - i);
}

/* The index leads the counter block, so the key streams of two frames never meet. */
static void add_key_stream(struct aes *aes, uint64_t index, void *bytes, size_t size)
{
	uint8_t counter[AES_BLOCK_BYTES] = { 0 };

	put_index(counter, index);
	aes_ctr(aes, counter, bytes, size);
}

static void swap_bits(uint8_t *bytes, int a, int b)
{
	int differ = (bytes[a / 8] >> (7 - a % 8) ^ bytes[b / 8] >> (7 - b % 8)) & 1;

	bytes[a / 8] ^= differ << (7 - a % 8);
	bytes[b / 8] ^= differ << (7 - b % 8);
}

/* Fisher and Yates's shuffle, with draws from a key stream. The swaps in reverse order undo it. */
static void shuffle_bits(struct frame_cipher *cipher, uint64_t index, uint8_t *bytes, bool undo)
{
	int bits = cipher->payload_bytes * 8;

	add_key_stream(cipher->shuffle, index, cipher->scratch.draws, (size_t)bits * DRAW_BYTES);
	for (int step = 0; step < bits; step++) {
		int bit = undo ? bits - 1 - step : step;
		uint64_t draw = 0;

		for (int i = 0; i < DRAW_BYTES; i++)
			draw = draw << 8 | cipher->scratch.draws[bit][i];
		swap_bits(bytes, bit, (int)(draw * (bit + 1) >> 8 * DRAW_BYTES));
	}
	secret_wipe(&cipher->scratch, sizeof(cipher->scratch));
}

/* Each kind has its own part of the HMAC, which tells nothing of the other. */
static void compute_tags(struct frame_cipher *cipher, uint64_t index, const uint8_t *frame,
			 uint8_t tags[FRAME_KINDS][TAG_BYTES])
{
	uint8_t head[INDEX_BYTES + 1];

	put_index(head, index);
	head[INDEX_BYTES] = frame[cipher->payload_bytes];
	hmac_update(cipher->tag, head, sizeof(head));
	hmac_update(cipher->tag, frame, cipher->payload_bytes);
	hmac_final(cipher->tag, tags, (size_t)FRAME_KINDS * TAG_BYTES);
}

void frame_seal_as(struct frame_cipher *cipher, enum frame_kind kind, uint64_t index,
		   unsigned int control, const uint8_t *payload, uint8_t *frame)
{
	uint8_t *trailer = frame + cipher->payload_bytes;
	uint8_t tags[FRAME_KINDS][TAG_BYTES];

	/* A forgotten key is all zeros, which anyone could undo. */
	if (!cipher->payload_bytes)
		abort();
	memcpy(frame, payload, cipher->payload_bytes);
	add_key_stream(cipher->stream, index, frame, cipher->payload_bytes);
	if (cipher->paper) {
		shuffle_bits(cipher, index, frame, false);
		trailer[0] = index >> 8;
		trailer[1] = index;
	} else {
		trailer[0] = control << cipher->index_bits | index % (1 << cipher->index_bits);
		compute_tags(cipher, index, frame, tags);
		memcpy(trailer + 1, tags[kind], TAG_BYTES);
	}
}

void frame_seal(struct frame_cipher *cipher, uint64_t index, unsigned int control,
		const uint8_t *payload, uint8_t *frame)
{
	frame_seal_as(cipher, FRAME_PLAIN, index, control, payload, frame);
}

int frame_open_any(struct frame_cipher *cipher, int kinds, uint64_t index, const uint8_t *frame,
		   uint8_t *payload)
{
	uint8_t tags[FRAME_KINDS][TAG_BYTES];
	int kind = FRAME_PLAIN;

	if (!cipher->payload_bytes ||
	    frame_nearest_index(cipher, frame, (int64_t)index) != (int64_t)index)
		return -EBADMSG;
	if (!cipher->paper) {
		compute_tags(cipher, index, frame, tags);
		while (!secret_equal(tags[kind], frame + cipher->payload_bytes + 1, TAG_BYTES))
			if (++kind == kinds)
				return -EBADMSG;
	}
	memcpy(payload, frame, cipher->payload_bytes);
	if (cipher->paper)
		shuffle_bits(cipher, index, payload, true);
	add_key_stream(cipher->stream, index, payload, cipher->payload_bytes);
	return kind;
}

bool frame_open(struct frame_cipher *cipher, uint64_t index, const uint8_t *frame, uint8_t *payload)
{
	return frame_open_any(cipher, 1, index, frame, payload) == FRAME_PLAIN;
}

unsigned int frame_control(const struct frame_cipher *cipher, const uint8_t *frame)
{
	return cipher->paper ? 0 : frame[cipher->payload_bytes] >> cipher->index_bits;
}

int frame_index_period(const struct frame_cipher *cipher)
{
	return 1 << (cipher->paper ? COUNTER_BITS : cipher->index_bits);
}

int64_t frame_nearest_index(const struct frame_cipher *cipher, const uint8_t *frame,
			    int64_t expected)
{
	const uint8_t *trailer = frame + cipher->payload_bytes;
	uint64_t sent = cipher->paper ? trailer[0] << 8 | trailer[1] : trailer[0];
	int period = frame_index_period(cipher);
	int ahead = (int)((sent - (uint64_t)expected) % period);

	return expected + (ahead < period / 2 ? ahead : ahead - period);
}
