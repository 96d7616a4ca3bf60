/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which other modes are worth having, by what the link has measured in one. */
#ifndef DOV_CALL_RATE_PROSPECT_H
#define DOV_CALL_RATE_PROSPECT_H

#include "link/rx.h"

#define PROSPECT_NONE MODE_COUNT

/* The link's view of the latest frames that were accepted. */
struct sounding {
	enum mode_id mode; /* of those frames */
	int frames; /* how many, since another mode's */
	int wide_frames; /* the same, since another family's */
	struct link_quality quality;
	bool suppressed, browser; /* as in struct traits */
	int margins[MODE_COUNT]; /* from link_rx_margin() */
};

/* The margin with which to go from the sounding's mode to a better @mode. */
int prospect_margin_needed(const struct sounding *sounding, enum mode_id mode);

/* The mode out of the set @open that should be tried next, or PROSPECT_NONE. */
enum mode_id prospect_better(const struct sounding *sounding, unsigned int open);

/*
 * The mode to adopt after a @trial that arrived with too little margin, or PROSPECT_NONE. A codec
 * that has seen the whole band goes on spreading its bits over it, so the mode @before now suffers.
 */
enum mode_id prospect_next_best(const struct sounding *before, const struct sounding *trial);

/* Whether that mode is so likely to work that a trial would only cost time. */
bool prospect_is_sure(enum mode_id mode);

/* The mode out of @open to which to step down, or PROSPECT_NONE. */
enum mode_id prospect_safer(const struct sounding *sounding, unsigned int open);

#endif
