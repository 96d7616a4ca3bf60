/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * How the modes have fared on an incoming line: when the present one must be left, which others may
 * be tried, and how often a change is allowed. Times are in ticks.
 */
#ifndef DOV_CALL_RATE_RECORD_H
#define DOV_CALL_RATE_RECORD_H

#include "call/rate/prospect.h"

/* The fields are private. All zeros is a line of which nothing is known. */
struct record {
	struct record_mode {
		int64_t barred_until, bar; /* the latter is 0 unless the mode has failed */
		bool lossy; /* it has failed by more than a thin margin */
	} modes[MODE_COUNT];
	int debt; /* frames that must arrive to pay for those that trials lost */
	int64_t unsettled_at; /* when the line last changed */
	int64_t next_change;
	bool held_back; /* by a retreat since then, so that better modes may have gone untried */
	int packet_loss_q8, packet_frames; /* in thousandths, of frames that had margin to spare */

	/* Of the present mode. */
	int64_t climbed_at; /* 0 unless it was reached by a climb */
	int frames;
	int margin_q8, least_margin_q8; /* a slow mean, and its lowest */
	int trouble; /* lost frames beyond what is bearable, in thousandths */
	int alarm; /* the same, beyond what any steady line loses */
	int64_t untroubled_at;
	int short_for; /* of frames that all had too little margin */
};

/* In frames. */
struct record_trial {
	int arrived, lost;
};

/* Starts on another mode. */
void record_enter(struct record *record, int64_t now, enum mode_id mode, bool climbed);
/* The line is known to have changed, so that the mode may follow at once. */
void record_unsettle(struct record *record, int64_t now);
/* The line has improved, so how each mode has fared is void too. */
void record_forget(struct record *record, int64_t now);
/* Whether a steady line's turn for a change has come. */
bool record_may_change(const struct record *record, int64_t now);
/* The line has fallen silent in @mode. */
void record_silence(struct record *record, int64_t now, enum mode_id mode);

/* Takes a frame of the present mode, and the latest sounding of it. */
void record_frame(struct record *record, int64_t now, const struct sounding *sounding,
		  int lost_before);
/* The mode to which the present one must give way, out of @open; or PROSPECT_NONE. */
enum mode_id record_retreat(struct record *record, int64_t now, const struct sounding *sounding,
			    unsigned int open);

/* The modes that may be tried now. Those in @urgent need not wait for a steady line's turn. */
unsigned int record_open(const struct record *record, int64_t now, unsigned int urgent);
/* How much more margin than usual a trial of @mode must show. */
int record_extra_margin(const struct record *record, int64_t now, enum mode_id mode);
/* Whether the line is new, and @mode has not failed on it. */
bool record_is_clean(const struct record *record, int64_t now, enum mode_id mode);
/* A trial of @mode has passed, or failed. */
void record_success(struct record *record, int64_t now, enum mode_id mode, int margin_q8);
void record_failure(struct record *record, int64_t now, enum mode_id mode,
		    const struct record_trial *trial);

#endif
