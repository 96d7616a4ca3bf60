/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The stretches of signal, chime and quiet on the incoming line. Times are in ticks. */
#ifndef DOV_CALL_LINE_ACTIVITY_H
#define DOV_CALL_LINE_ACTIVITY_H

#include "base/ticks.h"

enum line_sound {
	SOUND_NONE,
	SOUND_FADED, /* none, and a noise suppressor may be the cause */
	SOUND_TONE, /* the chime's */
	SOUND_SIGNAL, /* or anything else */
};

/* All zeros has heard nothing. */
struct activity {
	int signal_for, gap_for; /* the latest stretch of signal, and the time since */
	int tone_for, quiet_for; /* so far; 0 if this block is something else */

	/* The rest is private. */
	int longest; /* of the stretches since a long quiet */
	bool cut; /* the quiet began at once */
};

/* Takes each block. */
void activity_listen(struct activity *activity, enum line_sound sound);

/*
 * Whether a scrap has just ended: a short signal that is cut off at once. Two echo cancellers that
 * mute their ends by turns leave nothing longer.
 */
bool activity_follows_scrap(const struct activity *activity);
/* Whether a long signal went on until the present tone began. */
bool activity_ran_up_to_tone(const struct activity *activity);

#endif
