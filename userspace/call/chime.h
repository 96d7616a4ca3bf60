/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Opens the calling programs' echo cancellers. One that has not found an echo's delay mutes the
 * microphone whenever the speaker sounds. The same tone at both ends looks like an echo, so it
 * gives the canceller a delay, and is too plain to teach it more. Documentation/protocol.md has the
 * rules.
 */
#ifndef DOV_CALL_CHIME_H
#define DOV_CALL_CHIME_H

#include <stdbool.h>

#include "call/chime_tone.h"

/* The fields are private. All zeros has heard nothing. Times are in ticks. */
struct chime {
	int64_t now;
	int64_t sounded; /* all that was not silence */
	int signal_for, gap_for; /* the latest stretch of signal, and the time since */
	int tone_for;
	int unheard_for; /* of frames that deny us, since our last chime */
	int count;
	int64_t until; /* the end of the present one, or the last */
	bool shared; /* that one has met the far end's */
	bool ever_shared;
};

/* What the far end's frames show of whether our signal reaches it. */
enum reach {
	REACH_UNKNOWN,
	REACH_DENIED,
	REACH_SEEN,
	REACH_MOOT, /* the keys are agreed, or the far end knows no chime */
};

/* Takes each block of the line. */
void chime_listen(struct chime *chime, enum line_sound sound, enum reach reach);

/* Whether to send the tone now, in place of any frame. */
bool chime_is_due(const struct chime *chime);
/* Whether the far end's is sounding with ours. */
bool chime_is_shared(const struct chime *chime);
/* Whether a canceller has been opened. It then distorts the signal until it has settled. */
bool chime_met_canceller(const struct chime *chime);
bool chime_canceller_unsettled(const struct chime *chime);

#endif
