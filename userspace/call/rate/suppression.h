/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The way into the voiced modes and out again. A suppressor may pass a short trial of a plain mode,
 * but hardly at its full level, so that is what a probe must show. Times are in ticks.
 */
#ifndef DOV_CALL_RATE_SUPPRESSION_H
#define DOV_CALL_RATE_SUPPRESSION_H

#include "call/rate/prospect.h"

/* All zeros is a line of which nothing is known. */
struct suppression {
	bool proven; /* a suppressor has shown itself in this call */

	/* The rest is private. */
	int64_t probe_at, interval;
	int passes; /* of the latest probes */
	int64_t left_at; /* 0 until the voiced modes were left */
	int relapses;
};

/* The peer has turned to a voiced mode. */
void suppression_begin(struct suppression *suppression, int64_t now);
/* A suppressor has just spoilt plain frames, so the next probe must wait. */
void suppression_see(struct suppression *suppression, int64_t now);

/* The plain mode to try now, by the sounding of the @voiced one; or PROSPECT_NONE. */
enum mode_id suppression_probe(const struct suppression *suppression, int64_t now,
			       const struct sounding *voiced);

/* Takes what a probe measured, or NULL if it failed. Returns whether to adopt its mode. */
bool suppression_judge(struct suppression *suppression, int64_t now, const struct sounding *voiced,
		       const struct sounding *plain);

#endif
