/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the scorecard measures of one call in `auto`, at 48 kHz and without clean-up. */
#ifndef DOV_LAB_SCORE_H
#define DOV_LAB_SCORE_H

#include "lab/population.h"
#include "link/mode.h"

/* Speech, modes and loss count from so many seconds after the later end starts. */
#define SCORE_FROM 10

struct direction_score {
	double estoi;
	double delay_ms; /* from mouth to ear: the median */
	double opus_after; /* seconds until the first frame of Opus arrived; INFINITY if none did */
	double lost_percent;
	double share[MODE_COUNT]; /* of the time, by the mode of the latest frame */
	int coder_changes; /* between Opus and Codec2 */
};

struct score {
	double secure_after; /* seconds; INFINITY if never */
	double post_quantum_after; /* the same */
	struct direction_score direction[2];
};

/* The same speech through one direction of the same line, without dov. */
struct bare_score {
	double estoi;
	double delay_ms;
};

struct score score_call(const struct scene *scene);
struct bare_score score_bare(const struct scene *scene);

#endif
