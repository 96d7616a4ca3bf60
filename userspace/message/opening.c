// SPDX-License-Identifier: GPL-2.0-or-later
#include <endian.h>
#include <errno.h>
#include <string.h>

#include "fec/crc.h"
#include "message/opening.h"
#include "message/parity.h"

#define CRC_LABEL "dov message"
#define MAX_LABEL 16
#define CRC_AT (1 + OPENING_SHARE_BYTES)
/* Added to the kind of a message to a contact, whose salt starts with its number of recipients. */
#define ADDRESSED 2

enum {
	FIELD_FORMAT,
	FIELD_PARITY,
	FIELD_LENGTH,
	FIELD_SALT = FIELD_LENGTH + 3
};

_Static_assert(FIELD_SALT + MESSAGE_SALT_BYTES + OPENING_CHECK_BYTES == sizeof(struct opening),
	       "the opening fills two shares");

static const struct parity_layout shares_layout = {
	.frame_bytes = OPENING_SHARE_BYTES,
	.content_frames = 2,
	.frames = MESSAGE_OPENING_FRAMES,
	.groups = 1,
};

void opening_describe(struct opening *opening, const struct message_info *info,
		      const uint8_t salt[MESSAGE_SALT_BYTES])
{
	uint8_t *fields = opening->fields;

	fields[FIELD_FORMAT] = (info->kind + (info->recipients ? ADDRESSED : 0)) << 4 | info->mode;
	fields[FIELD_PARITY] = info->parity;
	fields[FIELD_LENGTH] = info->length >> 16;
	fields[FIELD_LENGTH + 1] = info->length >> 8;
	fields[FIELD_LENGTH + 2] = info->length;
	memcpy(fields + FIELD_SALT, salt, MESSAGE_SALT_BYTES);
	if (info->recipients)
		fields[FIELD_SALT] = info->recipients;
}

_Static_assert(MODE_COUNT == 16, "every value of the field is a mode, and more need a new version");

bool opening_parse(const struct opening *opening, struct message_info *info)
{
	const uint8_t *fields = opening->fields, *length = fields + FIELD_LENGTH;
	const bool addressed = fields[FIELD_FORMAT] >> 4 & ADDRESSED;

	info->kind = fields[FIELD_FORMAT] >> 4 & ~ADDRESSED;
	info->recipients = addressed ? fields[FIELD_SALT] : 0;
	info->mode = fields[FIELD_FORMAT] & 0xf;
	info->parity = fields[FIELD_PARITY];
	info->length = length[0] << 16 | length[1] << 8 | length[2];
	/* Frames of a paper mode could be forged, and would pass for the sender's. */
	if (addressed && (!info->recipients || info->recipients > MESSAGE_MAX_RECIPIENTS ||
			  mode_get(info->mode)->paper))
		return false;
	if (info->kind == MESSAGE_SPEECH)
		return !info->parity && !info->length;
	return info->kind == MESSAGE_DATA && info->parity <= MESSAGE_MAX_PARITY &&
	       info->length <= MESSAGE_MAX_BYTES;
}

/* In the byte order of the line. */
static uint32_t crc_of(const uint8_t *frame, const char *label)
{
	uint8_t text[MAX_LABEL + CRC_AT];

	memcpy(mempcpy(text, label, strlen(label)), frame, CRC_AT);
	return htobe32(crc_32(text, strlen(label) + CRC_AT));
}

void opening_set_crc(uint8_t frame[OPENING_FRAME_BYTES], const char *label)
{
	memcpy(frame + CRC_AT, &(uint32_t){ crc_of(frame, label) }, sizeof(uint32_t));
}

bool opening_has_crc(const uint8_t frame[OPENING_FRAME_BYTES], const char *label)
{
	return !memcmp(frame + CRC_AT, &(uint32_t){ crc_of(frame, label) }, sizeof(uint32_t));
}

/* The lowest that will do, so that every dov that could open the message does. */
static int version_of(const struct opening *opening)
{
	if (opening->fields[FIELD_FORMAT] >> 4 & ADDRESSED)
		return MESSAGE_ADDRESSED_VERSION;
	return (opening->fields[FIELD_FORMAT] & 0xf) < NARROW_MODE_COUNT ? 1 : 2;
}

void opening_to_frames(const struct opening *opening,
		       uint8_t frames[MESSAGE_OPENING_FRAMES][OPENING_FRAME_BYTES])
{
	uint8_t shares[MESSAGE_OPENING_FRAMES * OPENING_SHARE_BYTES] = { 0 };
	const int version = version_of(opening);

	memcpy(shares, opening, sizeof(*opening));
	parity_add(&shares_layout, shares);
	for (int number = 0; number < MESSAGE_OPENING_FRAMES; number++) {
		uint8_t *frame = frames[number];

		frame[0] = version << 4 | number;
		memcpy(frame + 1, shares + number * OPENING_SHARE_BYTES, OPENING_SHARE_BYTES);
		opening_set_crc(frame, CRC_LABEL);
	}
}

int opening_frame_number(const uint8_t frame[OPENING_FRAME_BYTES])
{
	int version = frame[0] >> 4;

	if (!opening_has_crc(frame, CRC_LABEL))
		return -EBADMSG;
	return version && version <= MESSAGE_LATEST_VERSION ? frame[0] & 0xf : -EPROTONOSUPPORT;
}

static void place_share(uint8_t *shares, bool *present, const uint8_t *frame)
{
	int number = opening_frame_number(frame);

	if (number < 0)
		return;
	memcpy(shares + number * OPENING_SHARE_BYTES, frame + 1, OPENING_SHARE_BYTES);
	present[number] = true;
}

bool opening_from_frames(struct opening *opening, const uint8_t a[OPENING_FRAME_BYTES],
			 const uint8_t b[OPENING_FRAME_BYTES])
{
	uint8_t shares[MESSAGE_OPENING_FRAMES * OPENING_SHARE_BYTES] = { 0 };
	bool present[MESSAGE_OPENING_FRAMES] = { false };

	place_share(shares, present, a);
	place_share(shares, present, b);
	parity_repair(&shares_layout, shares, present);
	memcpy(opening, shares, sizeof(*opening));
	return present[0] && present[1];
}
