/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Angles as fractions of a turn in Q16, which wrap by themselves. */
#ifndef DOV_MODEM_ANGLE_H
#define DOV_MODEM_ANGLE_H

#include "modem/fixed.h"

#define FULL_CIRCLE_Q16 65536
#define ANGLE_STEPS 1024

extern const struct iq angle_table_q14[ANGLE_STEPS];

/* The cosine and sine, in Q14. */
static inline struct iq angle_phasor(uint16_t angle)
{
	return angle_table_q14[angle / (FULL_CIRCLE_Q16 / ANGLE_STEPS)];
}

/* The angle of a vector whose parts are below 2^47, to a quarter of a degree; 0 for none. */
uint16_t angle_of(int64_t re, int64_t im);

#endif
