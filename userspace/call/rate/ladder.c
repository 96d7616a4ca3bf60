// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/rate/ladder.h"
#include "call/rate/limits.h"

static void ask_for(struct ladder *ladder, enum mode_id mode)
{
	ladder->want = mode;
	ladder->promise = 0;
	ladder->warning = 0;
	ladder->trouble = 0;
}

/* Steps down from @mode, and stays away from it for longer each time that a climb fails. */
static void give_up(struct ladder *ladder, enum mode_id mode)
{
	int64_t *hold_off = &ladder->hold_off[mode];

	if (ladder->now - ladder->climbed_at < CLIMB_ON_TRIAL)
		*hold_off = MIN(2 * MAX(*hold_off, HOLD_OFF_FIRST), HOLD_OFF_MAX);
	else
		*hold_off = HOLD_OFF_FIRST;
	ladder->barred_until[mode] = ladder->now + *hold_off;
	ask_for(ladder, mode - 1);
}

static void weigh(struct ladder *ladder, const struct ladder_frame *frame)
{
	int length = mode_get(frame->mode)->frame_ticks;
	int next = (int)frame->mode + 1;

	if (frame->lost_before)
		ladder->trouble += MIN(frame->lost_before * TROUBLE_PER_LOSS, TROUBLE_PER_GAP);
	else if (ladder->trouble)
		ladder->trouble--;
	ladder->trouble = MIN(ladder->trouble, TROUBLE_LIMIT);
	/* A line that loses frames even in this mode has not mended since the next one failed. */
	if (frame->lost_before && ladder->now < ladder->barred_until[next])
		ladder->barred_until[next] = ladder->now + ladder->hold_off[next];

	if (frame->best_mode > frame->mode && !frame->lost_before)
		ladder->promise = MIN(ladder->promise + length, CLIMB_AFTER);
	else
		ladder->promise = 0;
	if (frame->best_mode < frame->mode)
		ladder->warning += length;
	else
		ladder->warning = 0;
}

void ladder_hear(struct ladder *ladder, const struct ladder_frame *frame)
{
	enum mode_id mode = frame->mode;
	bool changed = mode != ladder->heard;

	ladder->send = frame->asks_for;
	ladder->heard_at = ladder->now;
	ladder->heard = mode;
	/* Losses before a change were another mode's. One above our wish is already judged. */
	if (changed || mode > ladder->want) {
		ask_for(ladder, ladder->want);
		return;
	}

	weigh(ladder, frame);
	if (mode > MODE_700 &&
	    (ladder->trouble >= TROUBLE_LIMIT || ladder->warning >= DESCEND_AFTER)) {
		give_up(ladder, mode);
	} else if (mode == ladder->want && mode < MODE_3200 && ladder->promise >= CLIMB_AFTER &&
		   ladder->trouble <= TROUBLE_PER_GAP &&
		   ladder->now >= ladder->barred_until[mode + 1]) {
		ask_for(ladder, mode + 1);
		ladder->climbed_at = ladder->now;
	}
}

void ladder_tick(struct ladder *ladder, int ticks)
{
	int64_t silence = ladder->now + ticks - ladder->heard_at;

	ladder->now += ticks;
	if (silence >= FALL_BACK_AFTER) {
		/* The peer's wishes may be lost as well. */
		ladder->send = MODE_700;
		ask_for(ladder, MODE_700);
	} else if (silence >= SILENT_AFTER && silence - ticks < SILENT_AFTER) {
		if (ladder->want > MODE_700 && ladder->now - ladder->climbed_at < CLIMB_IN_DOUBT)
			give_up(ladder, ladder->want);
		else
			ask_for(ladder, MODE_700);
	}
}
