/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What each mode would deliver on the incoming line. A mode has its own measurements, which age
 * towards "unknown", and a prediction from the mode in use. A margin is by how many dB the line is
 * better than a mode needs.
 */
#ifndef DOV_CALL_RATE_STATISTICS_H
#define DOV_CALL_RATE_STATISTICS_H

#include "call/line/signs.h"
#include "call/rate/table.h"

/* What one frame showed. */
struct measurement {
	enum mode_id mode;
	int weak, dropped; /* frames missed before it: for want of margin, and by lost packets */
	bool moved; /* by a jitter buffer */
	float margins[MODE_COUNT]; /* as link_rx_margin(), or NAN; its own is never that */
};

struct margin {
	float db, variance;
};

struct statistics {
	struct line_signs signs;
	enum mode_id present;
	float run; /* frames of it so far */

	/* The rest is private. */
	int64_t age;
	bool widened; /* by the change to that mode */
	float level; /* the sum of all changes in the margin of the mode in use */
	float packets; /* the share of frames that lost packets cost a wide mode */
	float packet_frames;
	int lossy_for; /* ticks for which the line still counts as one that loses packets */
	float band; /* the widest that has arrived */
	struct mode_record {
		float predicted;
		float db, weight,
			level; /* its own margin, 1 / variance, and the line's level then */
		float frames, lost; /* all, and those lost for want of margin */
	} modes[MODE_COUNT];
};

struct outlook {
	float best; /* its speech if only packets are lost */
	float delivery; /* the share of the other frames that is expected to arrive */
	float wary_delivery; /* less, the more doubt there is: a change that fails costs a second */
	float promise; /* the chance that it turns out worth taking */
	float unsuppressed; /* the chance that no suppressor removes it */
	bool tried; /* on this line */
	bool known; /* so well that it is believed, and a probe would add nothing */
};

/* Forgets all but the signs. */
void statistics_start(struct statistics *stats, enum mode_id present);
/* Takes a frame, which is of the mode in use if it is @adopted. */
void statistics_add(struct statistics *stats, const struct measurement *m, bool adopted);
/* So long a signal of that mode was sent, and none of it arrived. */
void statistics_add_failure(struct statistics *stats, enum mode_id id, int ticks);
void statistics_take_signs(struct statistics *stats, const struct line_signs *signs);
void statistics_age(struct statistics *stats, int ticks);

/* A classic suppressor takes seconds to learn a band that is new to it, and distorts meanwhile. */
bool statistics_is_being_learnt(const struct statistics *stats, enum mode_id id);
/* Whether the mode in use has lasted long enough to be judged. */
bool statistics_are_settled(const struct statistics *stats);
struct outlook statistics_outlook(const struct statistics *stats, enum mode_id id);
/* The share of the present mode's frames that a failed probe of that one would cost. */
float statistics_harm(const struct statistics *stats, enum mode_id id);

#endif
