/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * When talking in the clear must end, so that it does not carry into the next call. The owner ends
 * it when the calling program hangs up; these are the other signs. Times are in ticks.
 */
#ifndef DOV_CALL_TRUST_CLEAR_H
#define DOV_CALL_TRUST_CLEAR_H

#include <stdbool.h>
#include <stdint.h>

/* All zeros is a start. */
struct clear {
	bool sees_hang_up; /* set by the owner; time limits hold only without it */
	int64_t hello_at; /* of the latest, or else of the call's start */
	struct {
		bool hello_heard, new_caller;
		int64_t lasted, silent_for, sounding_for, mic_ignored_for;
	} stretch;
};

/* Which of these hold more than silence in a block. */
struct clear_sound {
	bool received, sent;
	bool tone; /* of our own, in the speaker */
};

void clear_begin_call(struct clear *clear, int64_t now);
/* In any state. */
void clear_note_hello(struct clear *clear, int64_t now);

/* The person asks for the clear, or for more of it. */
void clear_begin(struct clear *clear);
/* For each block in the clear. */
void clear_note_block(struct clear *clear, struct clear_sound sound);

bool clear_is_over(const struct clear *clear);
/* Whether a time limit is near. */
bool clear_ends_soon(const struct clear *clear);
/* Whether the far end has a dov that is calling. */
bool clear_is_needless(const struct clear *clear);

#endif
