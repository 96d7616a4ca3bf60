/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Judges the link's guesses at the peer's frames. It predicts each index from the frame's place on
 * the line, keeps to the ration of tag checks, never goes back to a time that it has accepted, and
 * accepts no frame that the line has held back for long, in one step or in many.
 */
#ifndef DOV_CALL_SESSION_OPENER_H
#define DOV_CALL_SESSION_OPENER_H

#include "call/session/keyring.h"
#include "crypto/budget.h"
#include "link/rx.h"

/* Times are in ticks, on the sender's clock unless they say otherwise. */
struct opener {
	struct keyring keys;
	int kinds; /* of frame, that may come under those keys */
	/* The keys to which the peer will change. A second ring would lock 60 kB. */
	struct {
		bool awaited;
		struct key root;
		struct frame_cipher *cipher;
		enum mode_id mode; /* of the cipher's keys, or MODE_COUNT */
	} next;
	struct tag_budget budget;
	int64_t line_time; /* that the link has been given */
	int64_t skew; /* the sender's clock less the line's */
	int64_t prompt_us; /* the highest skew so far, less the drift that may have come since */
	int64_t unproven_skew; /* that of a paper frame which was far from its prediction */
	int64_t end; /* of the last frame accepted; 0 before the first */
	enum mode_id mode; /* of that frame */
	uint64_t overdue; /* frames since then that are already counted as lost, or excused */
	bool excused; /* so are those up to the next that is accepted */
	uint64_t frames_ok, frames_lost;
};

struct opened_frame {
	uint64_t index;
	unsigned int control;
	bool marked;
	bool changed_root; /* it is the first under the root that was awaited */
	int lost_before; /* frames missing between the last one and this */
	uint8_t payload[MODE_MAX_PAYLOAD_BYTES];
};

/* For one that is all zeros. Returns 0 or -ENOMEM. Either way, release it afterwards. */
int opener_init(struct opener *opener, bool paper);
void opener_release(struct opener *opener);

void opener_start(struct opener *opener, const struct key *root);
void opener_forget(struct opener *opener);

/* Each of these two makes a guess cost one more check, until the root has changed. */
void opener_allow_marks(struct opener *opener);
/* The first frame that comes under @root ends the use of the present one. */
void opener_await_root(struct opener *opener, const struct key *root);

/* Until a frame is accepted: the first is expected to start at this tick of the line. */
void opener_expect(struct opener *opener, uint64_t start);

/* Call for all that goes to the link, before it does. */
void opener_tick(struct opener *opener, int ticks);
/* Counts as lost the frames that are by now too late to come. */
void opener_count_overdue(struct opener *opener);
/* In its place while the peer is muted: the frames that are missing so far do not count. */
void opener_excuse(struct opener *opener);

/* Fills @opened if it returns LINK_ACCEPT. */
enum link_verdict opener_open(struct opener *opener, const struct link_frame *frame,
			      struct opened_frame *opened);

#endif
