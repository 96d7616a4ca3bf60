/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The search for frames of every mode, by their headers, a short span of the line at a time. */
#ifndef DOV_LINK_NARROW_SEARCH_H
#define DOV_LINK_NARROW_SEARCH_H

#include "link/narrow/format.h"
#include "modem/history.h"

#define SEARCH_SPAN HEADER_MAX_SPAN

struct search {
	const struct format *formats; /* of all the modes */
	bool only_700;
	enum mode_id first; /* whose next span is due first */
	struct search_mode {
		int64_t next; /* the first start that has not been tried */
		/* What the spans of the last frame's length held, to notice a recurring header. */
		struct search_peak {
			int32_t start_q16;
			int score;
		} peaks[MODE_MAX_FRAME_TICKS / SEARCH_SPAN];
	} modes[NARROW_MODE_COUNT];
};

struct search_find {
	const struct format *format;
	int64_t start_q16;
	bool promising; /* a strong match, or not the first in its place; noise has few of these */
	bool recurs; /* so many frames had a header in this place that there must be a signal */
};

/* The earliest start of a frame in @format that follows one that ended at @end, across a splice. */
int64_t search_earliest(const struct format *format, int64_t end);

/* Makes the search go on, or back, to the frames that follow one that ended at @end. */
void search_restart(struct search *search, int64_t end);

/* Leaves out the other modes, for good. */
void search_only_700(struct search *search);

/* The time by which the frames that start in the next span have arrived whole. */
int64_t search_due(const struct search *search);

/* Looks through that span, and returns whether it holds a header. */
bool search_step(struct search *search, const struct history *history, struct search_find *find);

#endif
