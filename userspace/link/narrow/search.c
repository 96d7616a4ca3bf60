// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "base/util.h"
#include "link/narrow/search.h"
#include "link/narrow/splice.h"

/* A match this far above the threshold is strong. */
#define STRONG_Q8 32

/* A place scores this for a header, and loses 1 for each frame without. */
#define HIT 2
#define SAME_PLACE_Q16 (3 * 65536 / 2)
#define MOST_PLACES 3 /* in a frame at which a signal's header recurs */

int64_t search_earliest(const struct format *format, int64_t end)
{
	return end - MIN(SPLICE_MAX_SAMPLES, format->mode->frame_ticks / 2);
}

static int64_t mode_due(const struct search *search, enum mode_id id)
{
	return search->modes[id].next + SEARCH_SPAN + search->formats[id].mode->frame_ticks;
}

static void choose_first_due(struct search *search)
{
	search->first = MODE_700;
	for (int id = 1; id < NARROW_MODE_COUNT && !search->only_700; id++)
		if (mode_due(search, id) < mode_due(search, search->first))
			search->first = id;
}

void search_restart(struct search *search, int64_t end)
{
	for (int id = 0; id < NARROW_MODE_COUNT; id++)
		search->modes[id].next = search_earliest(&search->formats[id], end);
	choose_first_due(search);
}

void search_only_700(struct search *search)
{
	search->only_700 = true;
	choose_first_due(search);
}

int64_t search_due(const struct search *search)
{
	return mode_due(search, search->first);
}

/* Noise often matches a header of few slots, so that one must recur more often to mean a signal. */
static int recurring_score(const struct format *format)
{
	return HIT * (format->header.slots > 12 ? 3 : 6);
}

/* Returns whether the span's header, if @found, is in the place that the span keeps score for. */
static bool keep_score(struct search_peak *peak, const struct format *format, bool found,
		       int32_t start_q16)
{
	if (found && peak->score && abs(start_q16 - peak->start_q16) < SAME_PLACE_Q16) {
		*peak = (struct search_peak){ start_q16, MIN(peak->score + HIT,
							     recurring_score(format) + HIT) };
		return true;
	}
	if (found && peak->score <= HIT)
		*peak = (struct search_peak){ start_q16, HIT };
	else if (peak->score)
		peak->score--;
	return false;
}

/* A steady tone that matches a header does so all through the frame. */
static bool recurs_all_over(const struct search_mode *state, const struct format *format, int spans)
{
	int count = 0;

	for (int i = 0; i < spans; i++)
		count += state->peaks[i].score >= recurring_score(format);
	return count > MOST_PLACES;
}

bool search_step(struct search *search, const struct history *history, struct search_find *find)
{
	const struct format *format = &search->formats[search->first];
	struct search_mode *state = &search->modes[format->id];
	const int64_t first = state->next;
	const int spans = format->mode->frame_ticks / SEARCH_SPAN;
	struct search_peak *peak =
		&state->peaks[(first + MODE_MAX_FRAME_TICKS) / SEARCH_SPAN % spans];
	int32_t start_q16 = 0;
	int match_q8 =
		header_find(&format->header, history_at(history, first), SEARCH_SPAN, &start_q16);
	bool again = keep_score(peak, format, match_q8, start_q16);

	state->next += SEARCH_SPAN;
	choose_first_due(search);
	*find = (struct search_find){
		.format = format,
		.start_q16 = first * 65536 + start_q16,
		.promising = again || match_q8 >= format->header.threshold_q8 + STRONG_Q8,
		.recurs = again && peak->score >= recurring_score(format) &&
			  !recurs_all_over(state, format, spans),
	};
	return match_q8;
}
