// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <strings.h>

#include "link/mode.h"

#define MODE(name_, family_, paper_, line_rate, rate, ms)                                         \
	{                                                                                         \
		.name = (name_), .family = (family_), .paper = (paper_),                          \
		.least_rate = (line_rate), .speech_rate = (rate), .frame_ticks = MS_TO_TICKS(ms), \
		.payload_bytes = (rate) * (ms) / 8000,                                            \
		.frame_bytes = (rate) * (ms) / 8000 +                                             \
			       ((paper_) ? MODE_COUNTER_BYTES : 1 + MODE_TAG_BYTES),              \
	}
#define NARROW(name, rate, ms) MODE(name, FAMILY_NARROW, false, NARROW_RATE, rate, ms)
#define PAPER(name, rate, ms) MODE(name, FAMILY_NARROW, true, NARROW_RATE, rate, ms)
#define VOICED(name, rate) MODE(name, FAMILY_VOICED, false, NARROW_RATE, rate, 160)
#define WIDE(name, rate, line_rate) MODE(name, FAMILY_WIDE, false, line_rate, rate, 40)

static const struct mode modes[MODE_COUNT] = {
	[MODE_700] = NARROW("700", 700, 160),
	[MODE_1200] = NARROW("1200", 1200, 80),
	[MODE_2400] = NARROW("2400", 2400, 80),
	[MODE_3200] = NARROW("3200", 3200, 40),
	[MODE_PAPER_LOW] = PAPER("paper-low", 1200, 80),
	[MODE_PAPER_HIGH] = PAPER("paper-high", 2400, 60),
	[MODE_700_VOICED] = VOICED("700-voiced", 700),
	[MODE_1200_VOICED] = VOICED("1200-voiced", 1200),
	[MODE_6000] = WIDE("6000", 6000, LINE_MID_RATE),
	[MODE_7200] = WIDE("7200", 7200, LINE_MID_RATE),
	[MODE_9600] = WIDE("9600", 9600, LINE_MAX_RATE),
	[MODE_12000] = WIDE("12000", 12000, LINE_MAX_RATE),
	[MODE_16000] = WIDE("16000", 16000, LINE_MAX_RATE),
	[MODE_12000_NARROW] = WIDE("12000-narrow", 12000, NARROW_RATE),
	[MODE_7200_FULL] = WIDE("7200-full", 7200, LINE_MAX_RATE),
	[MODE_12000_STEADY] = WIDE("12000-steady", 12000, LINE_MAX_RATE),
};

const struct mode *mode_get(enum mode_id id)
{
	return &modes[id];
}

int mode_find(const char *name)
{
	for (int id = 0; id < MODE_COUNT; id++)
		if (!strcasecmp(modes[id].name, name))
			return id;
	return -ENOENT;
}

unsigned int modes_at_rate(int rate)
{
	unsigned int set = 0;

	for (int id = 0; id < MODE_COUNT; id++)
		if (modes[id].least_rate <= rate)
			set |= MODE_BIT(id);
	return set;
}
