/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The drone: a steady tone above the narrow modes' band. A browser's echo canceller learns nothing
 * while its speaker plays one, and so leaves the microphone undistorted.
 */
#ifndef DOV_CALL_DRONE_H
#define DOV_CALL_DRONE_H

#include <stdbool.h>
#include <stdint.h>

/* The far end's. All zeros has heard none. */
struct drone {
	int score; /* in ticks: blocks with it count up, and those without it down */
};

/* Each takes one block of the line. NARROW_RATE holds no drone. */
void drone_add(int16_t *line, int rate, bool initiator);
/* Only for a block with a signal. */
void drone_listen(struct drone *drone, const int16_t *line, int rate, bool initiator);

bool drone_is_heard(const struct drone *drone);

#endif
