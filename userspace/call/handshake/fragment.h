/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The handshake's messages, cut into frames of 19 bytes. A frame holds a byte that names it, data,
 * and a CRC-32 that also covers an address, which is not sent. So a frame that is meant for another
 * end or another attempt fails its check. A long message is followed by the XOR of its fragments,
 * with which one lost frame costs only the time of one more.
 */
#ifndef DOV_CALL_HANDSHAKE_FRAGMENT_H
#define DOV_CALL_HANDSHAKE_FRAGMENT_H

#include "crypto/noise.h"

#define FRAGMENT_DATA_BYTES 14
#define FRAGMENT_FRAME_BYTES (1 + FRAGMENT_DATA_BYTES + 4)
#define FRAGMENT_ADDRESS_BYTES 16
/* Of one message, with the parity. */
#define FRAGMENTS_MAX 8

/* The values go on the line. */
enum fragment_kind {
	FRAGMENT_HELLO = 1,
	FRAGMENT_NOISE_1,
	FRAGMENT_NOISE_2,
	FRAGMENT_NOISE_3,
	FRAGMENT_CONFIRM,
	FRAGMENT_REFUSE,
};

struct fragment {
	enum fragment_kind kind;
	int number; /* below FRAGMENTS_MAX */
	uint8_t data[FRAGMENT_DATA_BYTES];
};

void fragment_pack(const struct fragment *fragment, const uint8_t *address, uint8_t *frame);
/* Returns whether @frame is a fragment for @address. Its kind and number may be anything. */
bool fragment_unpack(struct fragment *fragment, const uint8_t *address, const uint8_t *frame);

/* Adds two bits of advice to a packed frame, which then only an extended end can read. */
void fragment_advise(uint8_t *frame, unsigned int advice);
unsigned int fragment_advice(const uint8_t *frame);

/* A message on its way out or in. All zeros is one of which nothing has arrived. */
struct fragments {
	uint8_t bytes[FRAGMENTS_MAX * FRAGMENT_DATA_BYTES]; /* padded with zeros, then the parity */
	unsigned int present; /* a bit for each fragment that has arrived */
};

/* Adds the parity to the @size bytes in @message. Returns the number of fragments to send. */
int fragments_seal(struct fragments *message, size_t size);
void fragments_get(const struct fragments *message, int number, struct fragment *fragment);

/* Keeps the fragment's data, in place of any earlier copy. */
void fragments_put(struct fragments *message, const struct fragment *fragment);
/* Returns whether all @size bytes are there, after mending one missing fragment. */
bool fragments_complete(struct fragments *message, size_t size);

#endif
