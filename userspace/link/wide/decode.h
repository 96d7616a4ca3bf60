/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The tries that the wide receiver makes at one frame, from the cheapest on. */
#ifndef DOV_LINK_WIDE_DECODE_H
#define DOV_LINK_WIDE_DECODE_H

#include "link/guess_budget.h"
#include "link/reception.h"
#include "link/wide/track.h"

struct wide_decoder {
	link_offer_fn offer;
	void *owner;
	const struct wide_line *line;
	struct conv_decoder *conv;
	struct guess_budget budget;
	struct wide_reading reading; /* of the latest try */
	int erased; /* symbols of the latest frame that was weighed, judged before any guess */
};

/* The track's next frame, as one of @format. */
enum link_verdict wide_decode_tracked(struct wide_decoder *decoder, const struct wide_track *track,
				      const struct wide_format *format);

/*
 * The frame in which the timing has jumped. It ends where the track's next frame starts, and before
 * the jump it would have started at @head_q16.
 */
enum link_verdict wide_decode_spliced(struct wide_decoder *decoder, const struct wide_track *track,
				      int64_t head_q16);

/* The frame that wide_read_afresh() has put into the reading, from its own samples alone. */
enum link_verdict wide_decode_afresh(struct wide_decoder *decoder);

#endif
