/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The states of a call's start. An echo canceller that knows nothing yet mutes the microphone
 * whenever the speaker sounds, so two ends that meet one take turns. Each one's first turn begins
 * with the chime, and the other answers it with the same tone. That looks like an echo, and so
 * opens the canceller for speech. Times are in ticks.
 *
 *   OPEN -> CHIME -> SEND <-> LISTEN <- ANSWER <- any state, on the far end's chime
 *     ^-------'------------------'
 *   any state -> DONE <-> REMIND, with the keys
 */
#ifndef DOV_CALL_START_STATE_MACHINE_H
#define DOV_CALL_START_STATE_MACHINE_H

#include "call/line/activity.h"

enum start_state {
	START_OPEN, /* frames go out at any time */
	START_CHIME, /* until the far end stops sending */
	START_ANSWER, /* to the far end's chime */
	START_LISTEN, /* the far end's turn */
	START_SEND, /* our turn */
	START_DONE, /* frames go out at any time again */
	START_REMIND, /* the chime in place of them, for a canceller that has closed again */
};

/* What the far end's frames show of whether our signal reaches it. */
enum reach {
	REACH_UNKNOWN,
	REACH_DENIED,
	REACH_SEEN,
};

struct start_input {
	const struct activity *line;
	enum reach reach;
	bool readable; /* the latest signal held a frame of a turn */
	bool done; /* the keys are agreed, or this call takes no turns */
};

/* All zeros is the start of a call. */
struct start_machine {
	enum start_state state;
	bool taking_turns; /* the far end seems to take them too */
	bool met; /* our canceller has been given a delay, and distorts until it has settled */

	/* The rest is private. */
	int age; /* of the state */
	int denied_for; /* of frames that give no advice */
	int sounded; /* since the last chime */
	int suspicions, calls; /* chimes that we began with, and that the far end did */
	int reminders; /* sent or answered */
	bool chimed, answered;
	int missed; /* far turns that did not come, could not be read, or had not heard ours */
	int turns, frames; /* of ours, and the frames of this one */
};

/* Takes each block. Returns whether the ends have just begun to take turns. */
bool start_machine_step(struct start_machine *m, const struct start_input *in);

/* Whether to start a frame now. It takes @round frames to say all that the handshake has to say. */
bool start_machine_take_frame(struct start_machine *m, int round);

bool start_machine_canceller_unsettled(const struct start_machine *m);

/* Whether to send the chime now. It drowns the rest of any frame. */
static inline bool start_machine_chimes(const struct start_machine *m)
{
	return m->state == START_CHIME || m->state == START_ANSWER;
}

/* Whether either end has, so that the far one may have met a canceller. */
static inline bool start_machine_has_chimed(const struct start_machine *m)
{
	return m->suspicions || m->calls;
}

#endif
