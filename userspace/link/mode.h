/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The table of modes: the one place that knows their names and sizes. */
#ifndef DOV_LINK_MODE_H
#define DOV_LINK_MODE_H

#include <stdbool.h>

/* The rate of the released waveforms, in Hz. */
#define NARROW_RATE 8000

/* From the link up, time on the line is counted in ticks, whatever rate its samples have. */
#define TICKS_PER_SECOND NARROW_RATE
#define MS_TO_TICKS(ms) ((ms) * (TICKS_PER_SECOND / 1000))
#define TICKS_TO_US(ticks) ((int64_t)(ticks) * (1000000 / TICKS_PER_SECOND))

/* The values go on the line. The numbered modes come first, from the most robust to the best. */
enum mode_id {
	MODE_700,
	MODE_1200,
	MODE_2400,
	MODE_3200,
	MODE_PAPER_LOW,
	MODE_PAPER_HIGH,
	MODE_COUNT
};

#define MODE_BIT(id) (1U << (id))
#define MODES_NUMBERED (MODE_BIT(MODE_PAPER_LOW) - 1)

/* After its payload, a numbered frame has one byte of index and control bits, then the tag. */
#define MODE_TAG_BYTES 4
/* After its payload, a paper frame has the counter. The link adds and checks the CRC-8. */
#define MODE_COUNTER_BYTES 2

#define MODE_MAX_PAYLOAD_BYTES 24
#define MODE_MAX_FRAME_BYTES (MODE_MAX_PAYLOAD_BYTES + 1 + MODE_TAG_BYTES)
#define MODE_MAX_FRAME_TICKS 1280

struct mode {
	const char *name;
	bool paper; /* one of the paper's modes, which are unauthenticated */
	int speech_rate; /* Codec2's, in b/s */
	int frame_ticks; /* as long as the speech in the frame */
	int payload_bytes;
	int frame_bytes; /* what the link takes and gives: the payload and what follows it */
};

const struct mode *mode_get(enum mode_id id);

/* Returns the mode with that name, or -ENOENT. */
int mode_find(const char *name);

#endif
