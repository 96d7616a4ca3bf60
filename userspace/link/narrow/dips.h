/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * How deep the narrow modes' envelope arrives. It is sent with dips of 6 dB, which a noise
 * suppressor takes for noise. Times are in ticks.
 */
#ifndef DOV_LINK_NARROW_DIPS_H
#define DOV_LINK_NARROW_DIPS_H

#include <stdint.h>

/* The fields are private. All zeros has seen no frame. */
struct dips {
	int loud, least; /* the level of the latest loud frame, and the lowest since */
	int64_t loud_at;
	int depth_db;
	int64_t depth_until;
};

/* Takes the RMS of an accepted frame. */
void dips_note(struct dips *dips, int64_t now, int level);
/* By how much the level last sank before it came back, or 0 if that is long ago. */
int dips_depth_db(const struct dips *dips, int64_t now);

#endif
