/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Keeps speech from going round the card. It turns the sound server's graph, and what it remembers,
 * into the streams to move and to mute, and into what to tell the person. No I/O: its owner carries
 * out the actions, and calls it again at each change. Times are in nanoseconds.
 */
#ifndef DOV_HELPER_GUARD_GUARD_H
#define DOV_HELPER_GUARD_GUARD_H

#include "control/warnings.h"
#include "helper/guard/presence.h"

#define GUARD_ALLOWED_SIZE 1024

/* The warnings that it raises and drops. */
#define GUARD_WARNINGS                                                                  \
	(WARNINGS_OF_BYPASS | WARNINGS_OF_SILENCING | WARNING_BIT(WARNING_CARD_MUTED) | \
	 WARNING_BIT(NOTICE_MOVED))

/* What the audio thread knows. */
struct guard_call {
	bool active; /* the state is not idle */
	bool clear;
	bool dov_heard; /* on a card, since the call began; on another line, while it has keys */
	bool has_card;
	struct presence_card card;
};

/* It starts as all zeros, but for its first field. */
struct guard {
	const char *always_allowed; /* programs that may record, with commas between; not copied */

	struct scene scene; /* with the actions, and when to look again */
	struct warnings warnings;
	bool in_call; /* until this is false, the server may keep our mutes in its memory */
	bool card_is_wanted; /* by a program, and not only held open by the server */

	struct presence presence;
	char allowed[GUARD_ALLOWED_SIZE]; /* for this call */
	bool was_clear, heard;
	uint32_t suspected; /* a set of WARNING_BIT() */
	int64_t since[WARNINGS];
	int64_t told_of_move;
};

/* @graph is marked by usage_find() and with MUTES_IN_LEDGER. It is empty if no server answers. */
int guard_update(struct guard *guard, const struct graph *graph, const struct usage *usage,
		 const struct guard_call *call, int64_t now);
void guard_free(struct guard *guard);

/*
 * Lets programs record until the call ends; @names has commas between. A silenced caller among them
 * then talks in the clear. Follow it with an update.
 */
void guard_allow(struct guard *guard, const char *names);

#endif
