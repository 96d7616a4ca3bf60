/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One-way messages: what describes one, and every size and limit of the format.
 * Documentation/messages.md specifies it.
 */
#ifndef DOV_MESSAGE_MESSAGE_H
#define DOV_MESSAGE_MESSAGE_H

#include <stddef.h>
#include <stdint.h>

#include "base/util.h"
#include "link/mode.h"

#define MESSAGE_ADDRESSED_VERSION 3
#define MESSAGE_LATEST_VERSION 3

/* Within these limits, the saved tag checks cover every index that a frame can have. */
#define MESSAGE_MAX_BYTES (2 << 20)
#define MESSAGE_MAX_HOURS 4
#define MESSAGE_MAX_PARITY 100
#define MESSAGE_DEFAULT_PARITY 20
#define MESSAGE_MAX_RECIPIENTS 8
/* By so much the clock of a recording may be off, either way. */
#define MESSAGE_MAX_CLOCK_PPM 10000

#define MESSAGE_SALT_BYTES 16
#define MESSAGE_TAG_BYTES 16
#define MESSAGE_END_MARK_BYTES 8

/* The parts before and after the content. Training and tail are in the message's own mode. */
#define MESSAGE_OPENING_FRAMES 16
#define MESSAGE_ENVELOPE_FRAMES 16
#define MESSAGE_OPENING_FRAME_TICKS MS_TO_TICKS(160)
#define MESSAGE_OPENING_MODES (MODE_BIT(MODE_700) | MODE_BIT(MODE_700_VOICED))
#define MESSAGE_LEAD_MODE MODE_6000
#define MESSAGE_TRAINING_TICKS MS_TO_TICKS(960)
#define MESSAGE_DATA_TAIL_TICKS MS_TO_TICKS(160)
#define MESSAGE_SPEECH_TAIL_TICKS MS_TO_TICKS(960)

#define MESSAGE_OPUS_RATE 16000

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
	unsigned int recipients; /* computers that it is addressed to; 0 if it has a shared key */
};

/* What a recording gives, from the least that can be found to the most. */
enum message_result {
	MESSAGE_NOT_FOUND,
	MESSAGE_NO_OPENING, /* too few frames of an opening, or of its envelopes */
	MESSAGE_OTHER_VERSION,
	MESSAGE_WRONG_RECIPIENT,
	MESSAGE_WRONG_KEY,
	MESSAGE_UNWELCOME, /* the report has its sender, and no more */
	/* From here on, the report describes a message. */
	MESSAGE_WRONG_KIND,
	MESSAGE_INCOMPLETE, /* data lacks frames, or speech its end or a tenth of its frames */
	MESSAGE_ALTERED, /* all data came, and its tag is wrong */
	MESSAGE_COMPLETE, /* speech may still have lost a few frames */
};

/* Of the bytes of a data message. */
struct message_range {
	uint32_t offset, length;
};

/* Those of the opening, and of the envelopes that follow it in the same mode. */
static inline unsigned int message_opening_frames(const struct message_info *info)
{
	return MESSAGE_OPENING_FRAMES + info->recipients * MESSAGE_ENVELOPE_FRAMES;
}

static inline enum mode_id message_opening_mode(enum mode_id mode)
{
	return mode_get(mode)->family == FAMILY_VOICED ? MODE_700_VOICED : MODE_700;
}

/*
 * The lead lies between opening and training, and carries nothing. It turns Opus to its coder for
 * music, where the swell of 12000 then keeps it.
 */
static inline int message_lead_ticks(enum mode_id mode)
{
	return mode == MODE_12000 ? MS_TO_TICKS(1600) : 0;
}

/* Of the speech that is sent and played, in Hz. */
static inline int message_speech_rate(enum mode_id mode)
{
	return mode_get(mode)->family == FAMILY_WIDE ? MESSAGE_OPUS_RATE : NARROW_RATE;
}

/* The samples of speech in a frame, which are never more than MODE_MAX_FRAME_TICKS. */
static inline size_t message_speech_samples(enum mode_id mode)
{
	return TICKS_TO_SAMPLES(mode_get(mode)->frame_ticks, message_speech_rate(mode));
}

/* The frames that fill @ticks, or just more. */
static inline uint32_t message_frames(enum mode_id mode, uint32_t ticks)
{
	return DIV_ROUND_UP(ticks, (uint32_t)mode_get(mode)->frame_ticks);
}

static inline uint32_t message_max_speech_frames(enum mode_id mode)
{
	return message_frames(mode, MESSAGE_MAX_HOURS * 3600 * TICKS_PER_SECOND + TICKS_PER_SECOND);
}

#endif
