/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How speech sounds through a line: in a call in `auto` at 48 kHz, and without dov. */
#ifndef DOV_LAB_QUALITY_H
#define DOV_LAB_QUALITY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "link/mode.h"

/* The mode and ESTOI count from so many seconds after both ends start. */
#define QUALITY_FROM 8
/* Of a call in which all the readers are heard. */
#define QUALITY_SECONDS 50

/* Each figure is that of the worse direction. */
struct quality {
	double secure_after; /* seconds; INFINITY if never */
	int mode; /* the one that was received for longest, or CALL_NO_MODE */
	double lost_percent; /* of the frames of the whole call */
	double estoi;
};

/* Below the ESTOI of a line's row, and in the mean of all lines. */
#define QUALITY_MOST_FALL 0.03
#define QUALITY_MOST_MEAN_FALL 0.01

struct quality_target {
	const char *chain;
	double estoi; /* of the released dov */
	double most_lost_percent; /* 0 for any */
	bool slow; /* to simulate, so one call stands for it */
	bool quick; /* `make test` runs this row */
};

/* The tests and the manual both use this one table. It ends with a row that has no chain. */
extern const struct quality_target quality_targets[];

/*
 * With @chain and 100 ms each way, and no clean-up. If it is secure only after QUALITY_FROM less
 * 4 s, the mode and ESTOI count from 4 s after that.
 */
struct quality quality_of_call(const char *chain, double seconds, uint32_t seed);

/* The call with the median ESTOI, of three. */
struct quality quality_of_line(const struct quality_target *target);

/* The ESTOI of the readers through @chain alone. */
double quality_without_dov(const char *chain);

bool quality_holds(const struct quality *quality, const struct quality_target *target);

#endif
