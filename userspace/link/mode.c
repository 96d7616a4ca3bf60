// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "base/util.h"
#include "link/mode.h"

#define MODE(name_, paper_, rate, ms)                                                  \
	{                                                                              \
		.name = (name_), .paper = (paper_), .speech_rate = (rate),             \
		.frame_ticks = MS_TO_TICKS(ms), .payload_bytes = (rate) * (ms) / 8000, \
		.frame_bytes = (rate) * (ms) / 8000 +                                  \
			       ((paper_) ? MODE_COUNTER_BYTES : 1 + MODE_TAG_BYTES),   \
	}

static const struct mode modes[MODE_COUNT] = {
	[MODE_700] = MODE("700", false, 700, 160),
	[MODE_1200] = MODE("1200", false, 1200, 80),
	[MODE_2400] = MODE("2400", false, 2400, 80),
	[MODE_3200] = MODE("3200", false, 3200, 40),
	[MODE_PAPER_LOW] = MODE("paper-low", true, 1200, 80),
	[MODE_PAPER_HIGH] = MODE("paper-high", true, 2400, 60),
};

const struct mode *mode_get(enum mode_id id)
{
	return &modes[id];
}

int mode_find(const char *name)
{
	for (int id = 0; id < MODE_COUNT; id++)
		if (!strcmp(modes[id].name, name))
			return id;
	return -ENOENT;
}
