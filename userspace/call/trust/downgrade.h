/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Keeps a person from being talked down to the clear. Whoever can jam the line can also speak on
 * it, and say that encryption does not work today. Times are in ticks.
 */
#ifndef DOV_CALL_TRUST_DOWNGRADE_H
#define DOV_CALL_TRUST_DOWNGRADE_H

#include <stdbool.h>
#include <stdint.h>

/* All zeros, with @strict as it applies, is a start. */
struct downgrade {
	bool strict; /* the settings say that the person never means to talk to just anyone */
	int64_t no_advice_until; /* outlives the call */
	struct {
		bool dov_heard;
		int64_t signal_for;
		int64_t speaker_shut_until; /* 0 before the first loss */
	} in_call;
};

void downgrade_begin_call(struct downgrade *guard);
/* The far end is known to have a dov at this moment. */
void downgrade_note_dov(struct downgrade *guard, int64_t now);
/* For each block: whether it holds another dov's signal, readable or not. */
void downgrade_note_signal(struct downgrade *guard, bool heard, int64_t now);
/* A secure call has lost its signal. */
void downgrade_note_loss(struct downgrade *guard, int64_t now);
/* Whether the speaker must be spared all sound that is not authenticated. */
bool downgrade_shuts_speaker(const struct downgrade *guard, int64_t now);
/* Whether words may suggest talking in the clear. */
bool downgrade_may_advise_clear(const struct downgrade *guard, int64_t now);

#endif
