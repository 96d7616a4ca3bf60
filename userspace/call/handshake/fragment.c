// SPDX-License-Identifier: GPL-2.0-or-later
#include <assert.h>
#include <string.h>

#include "base/util.h"
#include "call/handshake/fragment.h"
#include "fec/crc.h"

#define CHECKED_BYTES (1 + FRAGMENT_DATA_BYTES)
#define CHECK_BYTES (FRAGMENT_FRAME_BYTES - CHECKED_BYTES)

/* In a frame's first byte. */
#define ADVICE_HIGH 0x80
#define ADVICE_LOW 0x08

static_assert(DIV_ROUND_UP(NOISE_MAX_MESSAGE_BYTES, FRAGMENT_DATA_BYTES) < FRAGMENTS_MAX,
	      "the longest message and its parity must fit");

static void compute_check(const uint8_t *address, const uint8_t *frame, uint8_t *check)
{
	uint8_t bytes[FRAGMENT_ADDRESS_BYTES + CHECKED_BYTES];
	uint32_t crc;

	memcpy(bytes, address, FRAGMENT_ADDRESS_BYTES);
	memcpy(bytes + FRAGMENT_ADDRESS_BYTES, frame, CHECKED_BYTES);
	crc = crc_32(bytes, sizeof(bytes));
	for (int i = 0; i < CHECK_BYTES; i++)
		check[i] = crc >> 8 * (CHECK_BYTES - 1 - i);
}

void fragment_pack(const struct fragment *fragment, const uint8_t *address, uint8_t *frame)
{
	frame[0] = fragment->kind << 4 | fragment->number;
	memcpy(frame + 1, fragment->data, FRAGMENT_DATA_BYTES);
	compute_check(address, frame, frame + CHECKED_BYTES);
}

bool fragment_unpack(struct fragment *fragment, const uint8_t *address, const uint8_t *frame)
{
	uint8_t check[CHECK_BYTES];

	compute_check(address, frame, check);
	if (memcmp(check, frame + CHECKED_BYTES, CHECK_BYTES) != 0)
		return false;
	fragment->kind = frame[0] >> 4 & 7;
	fragment->number = frame[0] & 7;
	memcpy(fragment->data, frame + 1, FRAGMENT_DATA_BYTES);
	return true;
}

/* A CRC changes by the same bits whatever else it covers, so the address need not be known. */
void fragment_advise(uint8_t *frame, unsigned int advice)
{
	static const uint8_t anyone[FRAGMENT_ADDRESS_BYTES];
	uint8_t before[CHECK_BYTES], after[CHECK_BYTES];

	compute_check(anyone, frame, before);
	frame[0] |= (advice & 2 ? ADVICE_HIGH : 0) | (advice & 1 ? ADVICE_LOW : 0);
	compute_check(anyone, frame, after);
	for (int i = 0; i < CHECK_BYTES; i++)
		frame[CHECKED_BYTES + i] ^= before[i] ^ after[i];
}

unsigned int fragment_advice(const uint8_t *frame)
{
	return (frame[0] & ADVICE_HIGH ? 2 : 0) | (frame[0] & ADVICE_LOW ? 1 : 0);
}

/* Makes the fragment at @number the XOR of the others, of which the parity at @last is one. */
static void rebuild(struct fragments *message, int number, int last)
{
	uint8_t *data = message->bytes + number * FRAGMENT_DATA_BYTES;

	memset(data, 0, FRAGMENT_DATA_BYTES);
	for (int other = 0; other <= last; other++)
		for (int i = 0; other != number && i < FRAGMENT_DATA_BYTES; i++)
			data[i] ^= message->bytes[other * FRAGMENT_DATA_BYTES + i];
}

int fragments_seal(struct fragments *message, size_t size)
{
	int parity = DIV_ROUND_UP(size, FRAGMENT_DATA_BYTES);

	memset(message->bytes + size, 0, sizeof(message->bytes) - size);
	if (parity == 1)
		return 1;
	rebuild(message, parity, parity);
	return parity + 1;
}

void fragments_get(const struct fragments *message, int number, struct fragment *fragment)
{
	fragment->number = number;
	memcpy(fragment->data, message->bytes + number * FRAGMENT_DATA_BYTES, FRAGMENT_DATA_BYTES);
}

void fragments_put(struct fragments *message, const struct fragment *fragment)
{
	memcpy(message->bytes + fragment->number * FRAGMENT_DATA_BYTES, fragment->data,
	       FRAGMENT_DATA_BYTES);
	message->present |= 1U << fragment->number;
}

bool fragments_complete(struct fragments *message, size_t size)
{
	int parity = DIV_ROUND_UP(size, FRAGMENT_DATA_BYTES);
	unsigned int missing = ~message->present & ((2U << parity) - 1);

	if (missing & (missing - 1))
		return false;
	if (missing)
		rebuild(message, __builtin_ctz(missing), parity);
	return true;
}
