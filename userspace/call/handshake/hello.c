// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/handshake/hello.h"
#include "call/handshake/limits.h"
#include "crypto/hash.h"
#include "fec/crc.h"

#define COMMITMENT_LABEL "dov 1 commitment"
#define DIGITS_LABEL "dov 1 digits"

/* Where the fields lie in a fragment's data. The version's place holds for every version. */
enum {
	AT_VERSION,
	AT_FLAGS,
	AT_COMMITMENT,
	AT_NAME = AT_COMMITMENT + HELLO_HALF_BYTES,
	AT_ANSWERS = AT_NAME + 2,
};

static const uint8_t to_anyone[FRAGMENT_ADDRESS_BYTES] = "dov hello";

static void commit(uint8_t hash[HASH_BYTES], const void *ephemeral)
{
	hash_pair(hash, COMMITMENT_LABEL, strlen(COMMITMENT_LABEL), ephemeral, KEY_BYTES);
}

void hello_make(struct hello *hello, unsigned int flags, const struct key *ephemeral)
{
	uint8_t hash[HASH_BYTES];

	commit(hash, ephemeral);
	hello->version = PROTOCOL_VERSION;
	hello->flags = flags;
	memcpy(hello->commitment, hash, sizeof(hello->commitment));
}

bool hello_commits_to(const struct hello *hello, const void *ephemeral)
{
	uint8_t hash[HASH_BYTES];

	commit(hash, ephemeral);
	return !memcmp(hello->commitment, hash, sizeof(hello->commitment));
}

uint16_t hello_name(const struct hello *hello)
{
	return (uint16_t)crc_32((const uint8_t *)hello, sizeof(*hello)) | 0x8000;
}

void hello_pack(const struct hello *hello, int number, uint16_t answers, uint8_t *frame)
{
	uint16_t name = hello_name(hello);
	struct fragment fragment = {
		.kind = FRAGMENT_HELLO,
		.number = number,
		.data[AT_VERSION] = hello->version,
		.data[AT_FLAGS] = hello->flags,
		.data[AT_NAME] = name >> 8,
		.data[AT_NAME + 1] = name & 0xff,
		.data[AT_ANSWERS] = answers >> 8,
		.data[AT_ANSWERS + 1] = answers & 0xff,
	};

	memcpy(fragment.data + AT_COMMITMENT, hello->commitment + number * HELLO_HALF_BYTES,
	       HELLO_HALF_BYTES);
	fragment_pack(&fragment, to_anyone, frame);
}

bool hello_unpack(struct hello_half *half, const uint8_t *frame)
{
	struct fragment fragment;
	const uint8_t *data = fragment.data;

	if (!fragment_unpack(&fragment, to_anyone, frame) || fragment.kind != FRAGMENT_HELLO ||
	    fragment.number >= HELLO_HALVES)
		return false;
	half->number = fragment.number;
	half->version = data[AT_VERSION];
	half->flags = data[AT_FLAGS];
	memcpy(half->commitment, data + AT_COMMITMENT, HELLO_HALF_BYTES);
	half->name = data[AT_NAME] << 8 | data[AT_NAME + 1];
	half->answers = data[AT_ANSWERS] << 8 | data[AT_ANSWERS + 1];
	return true;
}

bool hello_has_half(const struct hello *hello, const struct hello_half *half)
{
	return hello->version == half->version &&
	       !memcmp(hello->commitment + half->number * HELLO_HALF_BYTES, half->commitment,
		       HELLO_HALF_BYTES);
}

bool hello_join(struct hello *hello, const struct hello_half *half)
{
	hello->version = half->version;
	hello->flags = half->flags;
	memcpy(hello->commitment + half->number * HELLO_HALF_BYTES, half->commitment,
	       HELLO_HALF_BYTES);
	return hello_name(hello) == half->name;
}

void hello_digits(char digits[CALL_DIGITS + 1], const struct key *initiator,
		  const struct key *responder)
{
	const struct key keys[] = { *initiator, *responder };
	uint8_t hash[HASH_BYTES];
	uint64_t number = 0;

	hash_pair(hash, DIGITS_LABEL, strlen(DIGITS_LABEL), keys, sizeof(keys));
	for (size_t i = 0; i < sizeof(number); i++)
		number = number << 8 | hash[i];
	for (int i = CALL_DIGITS - 1; i >= 0; i--, number /= 10)
		digits[i] = (char)('0' + number % 10);
	digits[CALL_DIGITS] = '\0';
}
