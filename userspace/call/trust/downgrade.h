/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Keeps a person from being talked down to the clear, or left there. Whoever can jam the line can
 * also speak on it, and say that encryption does not work today. Times are in ticks.
 */
#ifndef DOV_CALL_TRUST_DOWNGRADE_H
#define DOV_CALL_TRUST_DOWNGRADE_H

#include "call/call.h"

/* The fields are private. */
struct downgrade {
	bool strict; /* the settings say that the person never means to talk to just anyone */
	int64_t no_advice_until; /* outlives the call */
	struct {
		bool dov_heard;
		int64_t signal_for;
		int64_t speaker_shut_until; /* 0 before the first loss */
	} in_call;
	struct {
		bool hello_heard;
		int64_t sounding_for, silent_for;
	} in_clear;
};

struct downgrade downgrade_start(const struct call_config *config);
void downgrade_begin_call(struct downgrade *guard);
/* The far end is known to have a dov at this moment. */
void downgrade_note_dov(struct downgrade *guard, int64_t now);
/* For each block: whether it holds another dov's signal, readable or not. */
void downgrade_note_signal(struct downgrade *guard, bool heard, int64_t now);
/* A secure call has lost its signal. */
void downgrade_note_loss(struct downgrade *guard, int64_t now);
/* Whether the speaker must be spared all sound that is not authenticated. */
bool downgrade_shuts_speaker(const struct downgrade *guard, int64_t now);

void downgrade_begin_clear(struct downgrade *guard);
void downgrade_note_hello(struct downgrade *guard);
/* Takes each block of the line in the clear. Returns whether the call seems to be over. */
bool downgrade_line_is_dead(struct downgrade *guard, const int16_t *line, int count);

/* Gives dov_heard, may_advise_clear, speaker_shut and needlessly_clear, for @status's state. */
void downgrade_get_status(const struct downgrade *guard, int64_t now, struct call_status *status);

#endif
