/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A jitter buffer cuts out or repeats a few milliseconds now and then. The frame that it hits has
 * its first symbols at the old timing and its last at the new, and can be put together from both.
 */
#ifndef DOV_LINK_NARROW_SPLICE_H
#define DOV_LINK_NARROW_SPLICE_H

#include "base/util.h"
#include "link/narrow/coder.h"

#define SPLICE_MAX_SAMPLES MS_TO_TICKS(30)

/*
 * Joins the frame's soft values from @before and @after where they fit the code best. The new
 * timing is @shift samples later than the old.
 */
void splice_mend(struct coder *coder, const struct format *format, const struct soft *before,
		 const struct soft *after, int shift, struct soft *mended);

#endif
