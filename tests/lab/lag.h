/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * By how much speech that was heard follows what was said. It goes by the changes in loudness,
 * which Codec2 keeps though it loses the waveform, and which gain control leaves alone.
 */
#ifndef DOV_LAB_LAG_H
#define DOV_LAB_LAG_H

#include "lab/sound.h"

struct lag {
	int ms; /* to a ms or two */
	double match; /* from 0 to 1; below LAG_LEAST_MATCH, the two have little to do with each
			 other */
};

#define LAG_LEAST_MATCH 0.4

/*
 * Tries each lag below @max_ms, for all of @said. Both are at @hertz, but the clock of @heard is
 * @speed times too fast. Past its end, @heard counts as silent.
 */
struct lag lag_find(const struct sound *said, const struct sound *heard, int hertz, double speed,
		    int max_ms);

#endif
