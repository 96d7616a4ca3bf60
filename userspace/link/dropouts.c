// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "base/util.h"
#include "link/dropouts.h"

#define LONGEST_GAP MS_TO_TICKS(1000)
/* A longer gap is more likely a codec that has changed its ways, which also hides the signal. */
#define LONGEST_DROPOUT MS_TO_TICKS(400)
/* A clock's drift moves the frames by less than this in such a gap. */
#define LEAST_JUMP_TICKS 3
#define LEAST_SPLICE MS_TO_TICKS(2) /* that a jitter buffer makes */
/* A dropout of any length reaches into the frames on both sides of it. */
#define EDGE_FRAMES 2

static void count_gap(struct dropouts *dropouts, int gap, int frame_ticks)
{
	const int missed = (gap + frame_ticks / 2) / frame_ticks;
	const bool jumped = abs(gap - missed * frame_ticks) >= LEAST_JUMP_TICKS;
	int dropped = 0;

	if (gap <= LONGEST_DROPOUT && (jumped || dropouts->hit))
		dropped = MIN(dropouts->hit + (jumped ? EDGE_FRAMES : 1), missed);
	dropouts->counts.dropped += dropped;
	dropouts->counts.weak += missed - dropped;
}

void dropouts_accept(struct dropouts *dropouts, enum mode_id mode, int64_t end)
{
	const int frame_ticks = mode_get(mode)->frame_ticks;
	const int64_t gap = end - frame_ticks - dropouts->end;

	if (dropouts->counts.accepted && mode == dropouts->mode && gap > 0 && gap <= LONGEST_GAP)
		count_gap(dropouts, (int)gap, frame_ticks);
	if (dropouts->counts.accepted && mode == dropouts->mode && llabs(gap) < frame_ticks / 2)
		dropouts->counts.moved += llabs(gap) >= LEAST_SPLICE;
	dropouts->counts.accepted++;
	dropouts->mode = mode;
	dropouts->end = end;
	dropouts->hit = 0;
}
