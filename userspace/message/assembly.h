/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Puts a data message together from the frames that came, mends it by its parity, and checks it. */
#ifndef DOV_MESSAGE_ASSEMBLY_H
#define DOV_MESSAGE_ASSEMBLY_H

#include "message/keys.h"
#include "message/parity.h"

/* It starts as all zeros. */
struct assembly {
	struct parity_layout layout; /* for the owner to set, before the first frame */
	uint8_t *bytes; /* of all frames; zeros where one is absent */
	bool *present; /* for each frame */
};

/* Makes room for the largest message. Returns false when out of memory. */
bool assembly_allocate(struct assembly *assembly);
/* Wipes the message too. Call it whatever that has returned. */
void assembly_free(struct assembly *assembly);

/* @frame must be one of the layout's. */
void assembly_put(struct assembly *assembly, uint32_t frame, const uint8_t *payload);

/* Mends a message of @length bytes if need be. It is then complete, incomplete or altered. */
enum message_result assembly_finish(struct assembly *assembly, struct message_keys *keys,
				    uint32_t length);
/* As message_rx_next_missing(). */
bool assembly_next_missing(const struct assembly *assembly, size_t length,
			   struct message_range *range);

#endif
