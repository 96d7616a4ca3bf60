// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "message/pace.h"

/* The link follows no clock that is off by more than one part in so many. */
#define MOST_DRIFT 80
#define JITTER 2 /* ticks */
#define MOST_GAP MS_TO_TICKS(640)
/* A message is retimed if its length is off by one part in so many, in several steps or in one. */
#define SEVERAL_SLIPS_DRIFT 50
#define ONE_SLIP_DRIFT 5
#define LEAST_TIME MS_TO_TICKS(480)

static void add(struct pace_span *sum, struct pace_span span)
{
	sum->due += span.due;
	sum->taken += span.taken;
}

/* A short splice looks like a wrong clock, but no two are alike. So a span needs one to agree. */
static void note_span(struct pace *pace, struct pace_span span)
{
	const struct pace_span last = pace->last;
	const bool agree = last.due && llabs(span.taken * last.due - last.taken * span.due) <=
					       JITTER * (span.due + last.due);

	if (agree && !pace->last_counts)
		add(&pace->sum, last);
	if (agree)
		add(&pace->sum, span);
	pace->last = span;
	pace->last_counts = agree;
}

void pace_note(struct pace *pace, const struct link_frame *frame)
{
	const int length = mode_get(frame->mode)->frame_ticks;
	const int64_t taken = (int64_t)frame->start - pace->start;
	const int64_t due = (taken + length / 2) / length * length;

	/* A start of 0 may stand for an earlier one. */
	if (pace->start && frame->mode == pace->mode && due <= MOST_GAP &&
	    llabs(taken - due) <= JITTER + due / MOST_DRIFT)
		note_span(pace, (struct pace_span){ due, taken });
	pace->mode = frame->mode;
	pace->start = (int64_t)frame->start;
}

bool pace_is_known(const struct pace *pace)
{
	return pace->sum.due >= LEAST_TIME;
}

int pace_ppm(const struct pace *pace)
{
	const struct pace_span sum = pace->sum;

	return pace_is_known(pace) ? (int)((sum.taken - sum.due) * 1000000 / sum.due) : 0;
}

static bool drifts(struct pace_span from, struct pace_span to, int one_part_in)
{
	const int64_t due = to.due - from.due;

	return llabs(to.taken - from.taken - due) > JITTER + due / one_part_in;
}

void pace_place(struct pace *pace, int64_t due, int64_t found)
{
	const struct pace_span place = { due, found };

	if (!pace->places++)
		pace->first_place = place;
	else
		pace->slips += drifts(pace->last_place, place, SEVERAL_SLIPS_DRIFT);
	pace->last_place = place;
}

bool pace_is_retimed(const struct pace *pace)
{
	return drifts(pace->first_place, pace->last_place,
		      pace->slips > 1 ? SEVERAL_SLIPS_DRIFT : ONE_SLIP_DRIFT);
}
