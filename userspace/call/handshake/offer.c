// SPDX-License-Identifier: GPL-2.0-or-later
#include <assert.h>
#include <string.h>

#include "call/handshake/offer.h"
#include "link/mode.h"

#define VERSION 1

/* Every later version keeps these fields. The bytes after them are sent as 0 and ignored. */
enum {
	AT_MODES,
	AT_VERSION = AT_MODES + 2, /* the highest that the initiator knows */
	REPLY_BYTES = AT_VERSION,
};

/* The reply names the version that is used, less one, in the bits of the paper modes. */
static_assert(VERSION == 1, "the reply's version is left at 0");
static_assert(MODE_COUNT <= 16, "a set of modes has two bytes");

size_t offer_size(int number)
{
	if (number == 1)
		return OFFER_MAX_BYTES;
	return number == 2 ? REPLY_BYTES : 0;
}

void offer_pack(int number, uint8_t *payload)
{
	memset(payload, 0, offer_size(number));
	payload[AT_MODES] = MODES_NUMBERED >> 8;
	payload[AT_MODES + 1] = MODES_NUMBERED & 0xff;
	if (number == 1)
		payload[AT_VERSION] = VERSION;
}

unsigned int offer_unpack(const uint8_t *payload)
{
	return ((payload[AT_MODES] << 8 | payload[AT_MODES + 1]) & MODES_NUMBERED) | MODES_BASIC;
}
