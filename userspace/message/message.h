/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One-way messages: what describes one, and every size and limit of the format.
 * Documentation/messages.md specifies it.
 */
#ifndef DOV_MESSAGE_MESSAGE_H
#define DOV_MESSAGE_MESSAGE_H

#include <stdint.h>

#include "base/util.h"
#include "link/mode.h"

#define MESSAGE_VERSION 1

/* Within these limits, the saved tag checks cover every index that a frame can have. */
#define MESSAGE_MAX_BYTES (2 << 20)
#define MESSAGE_MAX_HOURS 4
#define MESSAGE_MAX_PARITY 100
#define MESSAGE_DEFAULT_PARITY 20

#define MESSAGE_SALT_BYTES 16
#define MESSAGE_TAG_BYTES 16
#define MESSAGE_END_MARK_BYTES 8

/* The parts before and after the content. The first is in mode 700, the others in the message's. */
#define MESSAGE_OPENING_FRAMES 16
#define MESSAGE_TRAINING_SAMPLES MS_TO_TICKS(960)
#define MESSAGE_DATA_TAIL_SAMPLES MS_TO_TICKS(160)
#define MESSAGE_SPEECH_TAIL_SAMPLES MS_TO_TICKS(960)

/* The values go on the line. */
enum message_kind {
	MESSAGE_SPEECH,
	MESSAGE_DATA,
};

struct message_info {
	enum mode_id mode;
	enum message_kind kind;
	/* Both are 0 for speech. */
	unsigned int parity; /* in percent */
	uint32_t length; /* in bytes */
};

/* The frames that fill @samples, or just more. */
static inline uint32_t message_frames(enum mode_id mode, uint32_t samples)
{
	return DIV_ROUND_UP(samples, (uint32_t)mode_get(mode)->frame_ticks);
}

static inline uint32_t message_max_speech_frames(enum mode_id mode)
{
	return message_frames(mode, MESSAGE_MAX_HOURS * 3600 * TICKS_PER_SECOND + TICKS_PER_SECOND);
}

#endif
