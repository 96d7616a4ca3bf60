/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Finds the starts of wide frames in two steps. The pilots that all modes share are sought at
 * NARROW_RATE, which is cheap; where they seem to be, each mode's own are tried at the line's rate.
 */
#ifndef DOV_LINK_WIDE_SEARCH_H
#define DOV_LINK_WIDE_SEARCH_H

#include "link/wide/reading.h"
#include "modem/narrow/header.h"

/* One step tries the starts in so many ticks, and reads so many from the first of them. */
#define WIDE_SEARCH_SPAN HEADER_MAX_SPAN
#define WIDE_SEARCH_READS (3 * WIDE_SEARCH_SPAN)

/* The common pilots place a start roughly. So many steps of 20 us are tried on either side. */
#define WIDE_SEARCH_DELAYS 4

struct wide_search {
	const struct wide_format *formats; /* WIDE_MODE_COUNT of them */
	struct header sync;
	struct iq turns[2 * WIDE_SEARCH_DELAYS + 1][WIDE_MAX_HARMONICS];
};

struct wide_match {
	const struct wide_format *format; /* or NULL for no match */
	int64_t start_q16;
	bool split;
	/* Noise matches this well at one place about once in 2^N tries. */
	int evidence;
};

/* The likeliest mode, and the next. */
struct wide_find {
	struct wide_match best, second;
};

void wide_search_init(struct wide_search *search, const struct wide_format *formats);

/*
 * Returns how well the common pilots match in the span from the tick @first, as header_find() does,
 * and where on the line.
 */
int wide_search_sync(const struct wide_search *search, const struct wide_line *line, int64_t first,
		     int64_t *start_q16);

/*
 * Tries the pilots of the set of @modes near @start_q16, and enters them into @find where they do
 * better. It reads one symbol, on a line that is @split or not.
 */
void wide_search_modes(const struct wide_search *search, const struct wide_line *line,
		       unsigned int modes, bool split, int64_t start_q16, struct wide_find *find);

#endif
