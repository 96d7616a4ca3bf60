/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Reed-Solomon parity across frames. The frames are dealt in turn into groups of at most 255, and
 * the bytes at one position in a group's frames form a word. A gap thus falls evenly on all words.
 */
#ifndef DOV_MESSAGE_PARITY_H
#define DOV_MESSAGE_PARITY_H

#include <stdbool.h>
#include <stddef.h>

#include "message/message.h"

struct parity_layout {
	size_t frame_bytes;
	uint32_t content_frames; /* these come first, unchanged */
	uint32_t frames; /* with the parity */
	uint32_t groups;
};

/* The layout of a data message, whose content is its bytes, its tag and padding. */
struct parity_layout parity_layout(const struct message_info *info);

/* Fills in the frames of parity in @bytes, which holds all frames. */
void parity_add(const struct parity_layout *layout, uint8_t *bytes);

/*
 * Restores each group that can be, and marks its frames as @present. Absent frames must be zero,
 * and those that stay absent stay zero. Spare parity corrects frames that are present but wrong.
 */
void parity_repair(const struct parity_layout *layout, uint8_t *bytes, bool *present);

#endif
