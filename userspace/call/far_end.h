/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What seems to be at the far end while none of its frames verify: a program that is muted or on
 * hold, a dov that cannot be read, or only our own echo. The line can fake each of these, so they
 * choose words and tones, and when to call again. Times are in ticks.
 */
#ifndef DOV_CALL_FAR_END_H
#define DOV_CALL_FAR_END_H

#include <stdbool.h>
#include <stdint.h>

/* The fields are private. All zeros is the start of a call. */
struct far_end {
	int64_t missed_for; /* since the latest frame */
	int unread_for; /* rises while a dov's signal is heard in vain, and falls otherwise */
	bool unreadable;
	int echo_left, silent_for;
	bool is_echo;
};

/* A frame has verified. */
void far_end_note_frame(struct far_end *far);
/* For each block of a call that has keys: whether it holds what may be another dov's signal. */
void far_end_listen(struct far_end *far, bool signal);
/* Whether frames are missing because no dov's signal comes at all. */
bool far_end_seems_muted(const struct far_end *far);
/* Whether its signal has come for so long in vain that only new keys may help. */
bool far_end_is_out_of_step(const struct far_end *far);

struct echo_signs {
	bool sounding, own_signal; /* on the line */
	bool verdict_due; /* some other fault or trouble would be named now */
};

/* For each block until a dov is heard. */
void far_end_seek_echo(struct far_end *far, struct echo_signs signs);

static inline bool far_end_is_echo(const struct far_end *far)
{
	return far->is_echo;
}

#endif
