// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "base/util.h"
#include "link/search.h"
#include "link/splice.h"

#define RECURRING_RUN 3
#define SAME_PLACE_Q16 (3 * 65536 / 2)

int64_t search_earliest(const struct format *format, int64_t end)
{
	return end - MIN(SPLICE_MAX_SAMPLES, format->mode->frame_samples / 2);
}

void search_restart(struct search *search, int64_t end)
{
	for (int id = 0; id < MODE_COUNT; id++)
		search->modes[id].next = search_earliest(&search->formats[id], end);
}

static int64_t mode_due(const struct search *search, enum mode_id id)
{
	return search->modes[id].next + SEARCH_SPAN + search->formats[id].mode->frame_samples;
}

static enum mode_id first_due(const struct search *search)
{
	enum mode_id first = 0;

	for (int id = 1; id < MODE_COUNT; id++)
		if (mode_due(search, id) < mode_due(search, first))
			first = id;
	return first;
}

int64_t search_due(const struct search *search)
{
	return mode_due(search, first_due(search));
}

bool search_step(struct search *search, const struct history *history, struct search_find *find)
{
	const struct format *format = &search->formats[first_due(search)];
	struct search_mode *state = &search->modes[format->id];
	const int64_t first = state->next;
	const int spans = format->mode->frame_samples / SEARCH_SPAN;
	struct search_peak *peak =
		&state->peaks[(first + MODE_MAX_FRAME_SAMPLES) / SEARCH_SPAN % spans];
	int32_t start_q16;

	state->next += SEARCH_SPAN;
	if (!header_find(&format->header, history_at(history, first), SEARCH_SPAN, &start_q16)) {
		peak->run = 0;
		return false;
	}
	peak->run = abs(start_q16 - peak->start_q16) < SAME_PLACE_Q16 ?
			    MIN(peak->run + 1, RECURRING_RUN) :
			    1;
	peak->start_q16 = start_q16;
	*find = (struct search_find){ format, first * 65536 + start_q16,
				      peak->run == RECURRING_RUN };
	return true;
}
