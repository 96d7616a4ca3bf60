/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Whether speech may be going round the card: the rules that turn what programs do with their
 * streams into warnings. No I/O. Times are in nanoseconds.
 */
#ifndef DOV_HELPER_BYPASS_H
#define DOV_HELPER_BYPASS_H

#include "control/warnings.h"
#include "sound/usage.h"

/* The warnings below this one are this module's. */
#define BYPASS_WARNINGS WARNING_OTHER_USER
#define BYPASS_NEVER INT64_MAX

/* What the audio thread knows. */
struct bypass_streams {
	bool in_call; /* the state is not idle */
	bool talking; /* the line is in use, whoever moves it */
	bool playing, recording; /* that stream of the card runs */
	bool card_gone; /* from the kernel */
};

/* It starts as all zeros. */
struct bypass {
	struct warnings warnings;

	uint32_t suspected; /* a set of WARNING_BIT() */
	int64_t since[BYPASS_WARNINGS];
	int64_t next; /* the earliest time at which anything falls due */
	int64_t plays_from, records_from; /* when a program on the card itself counts, or 0 */
	bool in_use; /* the card, by some program */
	int64_t used_until; /* when it last was */
	struct usage_programs callers; /* who use the card, or have just left it */
	bool had_playback, had_capture; /* the server listed it for them */
	bool vanished;
};

/*
 * Brings the warnings up to date. @usage is NULL if no sound server answers. Returns when to call
 * it again if nothing changes, or BYPASS_NEVER.
 */
int64_t bypass_update(struct bypass *bypass, const struct bypass_streams *streams,
		      const struct usage *usage, int64_t now);

/* Whether what the sound server says can change the warnings. An idle helper need not ask. */
bool bypass_needs_server(const struct bypass *bypass, const struct bypass_streams *streams);

#endif
