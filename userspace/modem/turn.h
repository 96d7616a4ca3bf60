/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Angles as fractions of a turn in Q16, which wrap by themselves. */
#ifndef DOV_MODEM_TURN_H
#define DOV_MODEM_TURN_H

#include "modem/fixed.h"

#define TURN_Q16 65536
#define TURN_STEPS 1024

extern const struct iq turn_table_q14[TURN_STEPS];

/* The cosine and sine, in Q14. */
static inline struct iq turn_phasor(uint16_t angle)
{
	return turn_table_q14[angle / (TURN_Q16 / TURN_STEPS)];
}

/* The angle of a vector whose parts are below 2^47, to a quarter of a degree; 0 for none. */
uint16_t turn_angle(int64_t re, int64_t im);

#endif
