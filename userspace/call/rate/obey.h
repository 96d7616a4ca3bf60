/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The sender's part in choosing the mode between extended ends: it meets the peer's requests. */
#ifndef DOV_CALL_RATE_OBEY_H
#define DOV_CALL_RATE_OBEY_H

#include <stdint.h>

#include "call/rate/request.h"

struct obey {
	enum mode_id mode; /* what is being sent, trials and fall-backs apart */
	bool peer_deaf; /* the peer's latest request said that it hears nothing */

	/* The rest is private. */
	unsigned int request; /* the latest that was meant for us */
	int trial_left; /* ticks */
	int64_t fallen_for; /* ticks since the fall-back began */
	bool answered; /* the last frame carried a refusal */
};

void obey_start(struct obey *obey, enum mode_id mode);

/* Takes the control bits of a frame that has verified. */
void obey_hear(struct obey *obey, unsigned int request);

/*
 * The next frame's mode, out of the set @can_send. With @deaf we hear nothing, so that the peer's
 * requests may be getting lost.
 */
enum mode_id obey_next(struct obey *obey, unsigned int can_send, bool deaf);

/*
 * The mode to report: the adopted one, or in a fall-back that is no passing precaution, its first.
 */
enum mode_id obey_shown(const struct obey *obey);

/*
 * The next frame's control bits: @own, or every other time a refusal, if the peer asks for what a
 * line of @rate or a @fixed mode rules out.
 */
unsigned int obey_answer(struct obey *obey, unsigned int own, int rate, bool fixed);

#endif
