// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/line/activity.h"

#define SCRAP_AT_LEAST MS_TO_TICKS(80)
#define SCRAP_AT_MOST MS_TO_TICKS(700)
/* A shorter gap does not end a stretch of signal. */
#define LEAST_GAP MS_TO_TICKS(60)
#define LONGEST_COUNT SECONDS(60)

static int count_up(int ticks)
{
	return MIN(ticks + CALL_BLOCK_TICKS, LONGEST_COUNT);
}

void activity_listen(struct activity *activity, enum line_sound sound)
{
	const bool quiet = sound == SOUND_NONE || sound == SOUND_FADED;

	activity->cut = sound == SOUND_NONE;
	activity->tone_for = sound == SOUND_TONE ? count_up(activity->tone_for) : 0;
	activity->quiet_for = quiet ? count_up(activity->quiet_for) : 0;
	if (activity->quiet_for >= SCRAP_AT_MOST)
		activity->longest = 0;
	if (sound != SOUND_SIGNAL) {
		activity->gap_for = count_up(activity->gap_for);
		return;
	}
	activity->signal_for = count_up(activity->gap_for < LEAST_GAP ? activity->signal_for : 0);
	activity->longest = MAX(activity->longest, activity->signal_for);
	activity->gap_for = 0;
}

bool activity_follows_scrap(const struct activity *activity)
{
	return activity->gap_for == LEAST_GAP && activity->cut &&
	       activity->signal_for >= SCRAP_AT_LEAST && activity->longest <= SCRAP_AT_MOST;
}

bool activity_ran_up_to_tone(const struct activity *activity)
{
	return activity->signal_for > SCRAP_AT_MOST &&
	       activity->gap_for < activity->tone_for + LEAST_GAP;
}
