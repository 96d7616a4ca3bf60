// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/adapt.h"
#include "call/limits.h"

static void ask_for(struct adapt *adapt, enum mode_id mode)
{
	adapt->want = mode;
	adapt->promise = 0;
	adapt->warning = 0;
	adapt->trouble = 0;
}

/* Steps down from @mode, and stays away from it for longer each time that a climb fails. */
static void give_up(struct adapt *adapt, enum mode_id mode)
{
	int64_t *hold_off = &adapt->hold_off[mode];

	if (adapt->now - adapt->climbed_at < CLIMB_ON_TRIAL)
		*hold_off = MIN(2 * MAX(*hold_off, HOLD_OFF_FIRST), HOLD_OFF_MAX);
	else
		*hold_off = HOLD_OFF_FIRST;
	adapt->barred_until[mode] = adapt->now + *hold_off;
	ask_for(adapt, mode - 1);
}

static void weigh(struct adapt *adapt, const struct adapt_frame *frame)
{
	int length = mode_get(frame->mode)->frame_ticks;
	int next = (int)frame->mode + 1;

	if (frame->lost_before)
		adapt->trouble += MIN(frame->lost_before * TROUBLE_PER_LOSS, TROUBLE_PER_GAP);
	else if (adapt->trouble)
		adapt->trouble--;
	adapt->trouble = MIN(adapt->trouble, TROUBLE_LIMIT);
	/* A line that loses frames even in this mode has not mended since the next one failed. */
	if (frame->lost_before && adapt->now < adapt->barred_until[next])
		adapt->barred_until[next] = adapt->now + adapt->hold_off[next];

	if (frame->best_mode > frame->mode && !frame->lost_before)
		adapt->promise = MIN(adapt->promise + length, CLIMB_AFTER);
	else
		adapt->promise = 0;
	if (frame->best_mode < frame->mode)
		adapt->warning += length;
	else
		adapt->warning = 0;
}

void adapt_hear(struct adapt *adapt, const struct adapt_frame *frame)
{
	enum mode_id mode = frame->mode;
	bool changed = mode != adapt->heard;

	adapt->send = frame->asks_for;
	adapt->heard_at = adapt->now;
	adapt->heard = mode;
	/* Losses before a change were another mode's. One above our wish is already judged. */
	if (changed || mode > adapt->want) {
		ask_for(adapt, adapt->want);
		return;
	}

	weigh(adapt, frame);
	if (mode > MODE_700 &&
	    (adapt->trouble >= TROUBLE_LIMIT || adapt->warning >= DESCEND_AFTER)) {
		give_up(adapt, mode);
	} else if (mode == adapt->want && mode < MODE_3200 && adapt->promise >= CLIMB_AFTER &&
		   adapt->trouble <= TROUBLE_PER_GAP &&
		   adapt->now >= adapt->barred_until[mode + 1]) {
		ask_for(adapt, mode + 1);
		adapt->climbed_at = adapt->now;
	}
}

void adapt_tick(struct adapt *adapt, int samples)
{
	int64_t silence = adapt->now + samples - adapt->heard_at;

	adapt->now += samples;
	if (silence >= FALL_BACK_AFTER) {
		/* The peer's wishes may be lost as well. */
		adapt->send = MODE_700;
		ask_for(adapt, MODE_700);
	} else if (silence >= SILENT_AFTER && silence - samples < SILENT_AFTER) {
		if (adapt->want > MODE_700 && adapt->now - adapt->climbed_at < CLIMB_IN_DOUBT)
			give_up(adapt, adapt->want);
		else
			ask_for(adapt, MODE_700);
	}
}
