/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Plain tones in one block of the line. */
#ifndef DOV_CALL_START_SINE_H
#define DOV_CALL_START_SINE_H

#include <stdint.h>

/* A block holds whole periods of any multiple of this. */
#define SINE_STEP_HZ 100

struct sine {
	int hz, peak;
};

/* Sample @i of a block. */
double sine_at(struct sine sine, int i, int rate);

/* The sum of the squares of the samples: of the whole block, and of that tone in it. */
double block_energy(const int16_t *line, int rate);
double sine_energy(const int16_t *line, int rate, int hz);

#endif
