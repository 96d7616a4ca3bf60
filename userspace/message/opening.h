/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A message's opening as frames of mode 700 or 700-voiced. Any two of them give all of it. It is
 * public, and a CRC is its only check here: message/keys.h proves it.
 */
#ifndef DOV_MESSAGE_OPENING_H
#define DOV_MESSAGE_OPENING_H

#include "message/message.h"

#define OPENING_FRAME_BYTES 19
#define OPENING_SHARE_BYTES 14
#define OPENING_CHECK_BYTES 7

struct opening {
	/* The mode and kind, the parity, the length, the number of any recipients, and the salt. */
	uint8_t fields[2 * OPENING_SHARE_BYTES - OPENING_CHECK_BYTES];
	/* Derived from the key and the fields. */
	uint8_t check[OPENING_CHECK_BYTES];
};

/* Sets the fields. */
void opening_describe(struct opening *opening, const struct message_info *info,
		      const uint8_t salt[MESSAGE_SALT_BYTES]);
/* Returns whether the fields describe a message that this dov can hold. */
bool opening_parse(const struct opening *opening, struct message_info *info);

void opening_to_frames(const struct opening *opening,
		       uint8_t frames[MESSAGE_OPENING_FRAMES][OPENING_FRAME_BYTES]);

/* The CRC ends a frame. It also covers a @label, which is not sent and tells the kinds apart. */
void opening_set_crc(uint8_t frame[OPENING_FRAME_BYTES], const char *label);
bool opening_has_crc(const uint8_t frame[OPENING_FRAME_BYTES], const char *label);

/* Returns the frame's number, -EBADMSG if it is of no opening, or -EPROTONOSUPPORT. */
int opening_frame_number(const uint8_t frame[OPENING_FRAME_BYTES]);
/* Returns false unless the two are frames of an opening and have different numbers. */
bool opening_from_frames(struct opening *opening, const uint8_t a[OPENING_FRAME_BYTES],
			 const uint8_t b[OPENING_FRAME_BYTES]);

#endif
