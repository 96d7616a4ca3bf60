/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A jitter buffer cuts out or repeats a few milliseconds now and then. The frame that it hits has
 * its first symbols at the old timing and its last at the new, and can be put together from both.
 */
#ifndef DOV_LINK_NARROW_SPLICE_H
#define DOV_LINK_NARROW_SPLICE_H

#include "base/util.h"
#include "link/narrow/coder.h"
#include "modem/narrow/track.h"

#define SPLICE_MAX_SAMPLES MS_TO_TICKS(30)

/*
 * @soft is a frame that was read from @start_q16. If the @old track has had a frame near it, the
 * two are joined in @soft where they fit the code best.
 */
void splice_mend(struct coder *coder, const struct format *format, const struct history *history,
		 struct track old, int64_t start_q16, struct soft *soft);

#endif
