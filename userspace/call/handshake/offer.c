// SPDX-License-Identifier: GPL-2.0-or-later
#include <assert.h>
#include <string.h>

#include "base/util.h"
#include "call/handshake/offer.h"
#include "call/pq/retained.h"
#include "link/mode.h"

/* Every later version keeps these fields. The bytes after them are sent as 0 and ignored. */
enum {
	AT_MODES,
	AT_VERSION = AT_MODES + 2, /* the highest that the initiator knows */
	REPLY_BYTES = AT_VERSION,
};

/* The reply names the version that is used, less one, in the bits of the paper modes. */
#define REPLY_VERSION_SHIFT MODE_PAPER_LOW

static_assert(MODE_COUNT <= 16, "a set of modes has two bytes");
static_assert(sizeof(struct retained_hints) <= OFFER_MAX_BYTES, "the hints fit a payload");

size_t offer_size(enum offer_version version, int number)
{
	if (version == OFFER_NONE)
		return 0;
	if (number == 3)
		return version == OFFER_ML_KEM ? sizeof(struct retained_hints) : 0;
	return number == 1 ? OFFER_MAX_BYTES : REPLY_BYTES;
}

void offer_pack(enum offer_version version, int number, uint8_t *payload)
{
	memset(payload, 0, offer_size(version, number));
	payload[AT_MODES] = MODES_NUMBERED >> 8;
	payload[AT_MODES + 1] = MODES_NUMBERED & 0xff;
	if (number == 1)
		payload[AT_VERSION] = version;
	else
		payload[AT_MODES + 1] |= (version - 1) << REPLY_VERSION_SHIFT;
}

unsigned int offer_modes(const uint8_t *payload)
{
	return ((payload[AT_MODES] << 8 | payload[AT_MODES + 1]) & MODES_NUMBERED) | MODES_BASIC;
}

enum offer_version offer_agree(enum offer_version ours, int number, const uint8_t *payload)
{
	const unsigned int theirs =
		number == 1 ? payload[AT_VERSION] :
			      ((payload[AT_MODES + 1] & MODES_PAPER) >> REPLY_VERSION_SHIFT) + 1;

	return CLAMP(theirs, OFFER_MODES, ours);
}
