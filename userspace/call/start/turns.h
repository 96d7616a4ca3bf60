/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The handshake behind the calling programs' echo cancellers. One that knows nothing yet mutes the
 * microphone whenever the speaker sounds, so the two ends take turns. Each one's first turn begins
 * with the chime, and the other answers it with the same tone. That looks like an echo, gives the
 * canceller a delay, and so opens it for speech. Documentation/protocol.md has the rules.
 */
#ifndef DOV_CALL_START_TURNS_H
#define DOV_CALL_START_TURNS_H

#include <stdbool.h>

#include "call/start/chime.h"

enum turn {
	TURN_NONE, /* frames go out at any time */
	TURN_CHIME,
	TURN_SEND,
	TURN_ANSWER,
	TURN_LISTEN,
	TURN_REMIND, /* the chime again, once there are keys */
};

/* The fields are private. All zeros has heard nothing. Times are in ticks. */
struct turns {
	/* What the line has done. */
	int signal_for, gap_for; /* the latest stretch of signal, and the time since */
	int longest; /* of the stretches since a long quiet */
	int tone_for, quiet_for;
	bool cut; /* the quiet began at once */
	int denied_for; /* of frames that give no advice */
	int sounded; /* since the last chime */

	enum turn turn;
	int age;
	int suspicions, calls; /* chimes that we began with, and that the far end did */
	int reminders; /* sent or answered */
	bool taking; /* the far end seems to take turns too */
	bool chimed, answered, met;
	int missed; /* far turns that did not come, could not be read, or had not heard ours */
	int taken, frames; /* turns of ours, and the frames of this one */
};

/* What the far end's frames show of whether our signal reaches it. */
enum reach {
	REACH_UNKNOWN,
	REACH_DENIED,
	REACH_SEEN,
	REACH_MOOT, /* the keys are agreed, or the far end knows no turns */
};

/*
 * Takes each block of the line, and whether the latest signal held a frame of a turn. Returns
 * whether the ends have just begun to take turns.
 */
bool turns_listen(struct turns *turns, enum line_sound sound, enum reach reach, bool readable);

/* Whether to send the tone now. It cuts any frame short. */
bool turns_chime(const struct turns *turns);
/* Whether the far end's sounds in our speaker meanwhile, so that our canceller can learn. */
bool turns_chime_meets_far_one(const struct turns *turns);
/* Whether to send it in place of this block of a frame, which runs on. */
bool turns_remind(const struct turns *turns);
/* Whether to start a frame now. It takes @round frames to say all that the handshake has to say. */
bool turns_take_frame(struct turns *turns, int round);

bool turns_are_taken(const struct turns *turns);
/* Whether our canceller has been given a delay. It then distorts until it has settled. */
bool turns_met_canceller(const struct turns *turns);
bool turns_canceller_unsettled(const struct turns *turns);
/* Whether either end has chimed, so that the far one may have met a canceller. */
bool turns_suspect_canceller(const struct turns *turns);

#endif
