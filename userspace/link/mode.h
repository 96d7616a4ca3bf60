/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The table of modes: the one place that knows their names and sizes. */
#ifndef DOV_LINK_MODE_H
#define DOV_LINK_MODE_H

#include <stdbool.h>

#include "base/ticks.h"

/* Each family has a waveform, a sender and a receiver of its own. */
enum mode_family {
	FAMILY_NARROW, /* steady harmonics in a telephone's band */
	FAMILY_VOICED, /* shaped like a voice, to pass noise suppressors */
	FAMILY_WIDE, /* fast enough for Opus */
	FAMILY_COUNT
};

/* The values go on the line, in four bits. The first four go from the most robust to the best. */
enum mode_id {
	MODE_700,
	MODE_1200,
	MODE_2400,
	MODE_3200,
	MODE_PAPER_LOW,
	MODE_PAPER_HIGH,
	MODE_700_VOICED,
	MODE_1200_VOICED,
	MODE_6000,
	MODE_7200,
	MODE_9600,
	MODE_12000,
	MODE_16000,
	MODE_12000_NARROW,
	MODE_7200_FULL,
	MODE_12000_STEADY,
	MODE_COUNT
};

/* The narrow family's modes come first. */
#define NARROW_MODE_COUNT (MODE_PAPER_HIGH + 1)

#define MODE_BIT(id) (1U << (id))
#define MODES_ALL (MODE_BIT(MODE_COUNT) - 1)
#define MODES_NARROW (MODE_BIT(NARROW_MODE_COUNT) - 1)
#define MODES_VOICED (MODE_BIT(MODE_6000) - MODE_BIT(MODE_700_VOICED))
#define MODES_WIDE (MODES_ALL & ~MODES_NARROW & ~MODES_VOICED)
#define MODES_PAPER (MODE_BIT(MODE_PAPER_LOW) | MODE_BIT(MODE_PAPER_HIGH))
#define MODES_NUMBERED (MODES_ALL & ~MODES_PAPER)
/* The numbered modes that every dov has. */
#define MODES_BASIC (MODES_NARROW & ~MODES_PAPER)

/* After its payload, a numbered frame has one byte of index and control bits, then the tag. */
#define MODE_TAG_BYTES 4
/* After its payload, a paper frame has the counter. The link adds and checks the CRC-8. */
#define MODE_COUNTER_BYTES 2

#define MODE_MAX_PAYLOAD_BYTES 120
#define MODE_MAX_FRAME_BYTES (MODE_MAX_PAYLOAD_BYTES + 1 + MODE_TAG_BYTES)
#define MODE_MAX_FRAME_TICKS 1280
#define MODE_MAX_FRAME_SAMPLES TICKS_TO_SAMPLES(MODE_MAX_FRAME_TICKS, LINE_MAX_RATE)

struct mode {
	const char *name;
	enum mode_family family;
	bool paper; /* one of the paper's modes, which are unauthenticated */
	int least_rate; /* of a line that holds it, in Hz */
	int speech_rate; /* the speech coder's, in b/s */
	int frame_ticks; /* as long as the speech in the frame */
	int payload_bytes;
	int frame_bytes; /* what the link takes and gives: the payload and what follows it */
};

const struct mode *mode_get(enum mode_id id);

/* Returns the mode with that name, in any case, or -ENOENT. */
int mode_find(const char *name);

/* The set of modes that a line of @rate holds. */
unsigned int modes_at_rate(int rate);

#endif
