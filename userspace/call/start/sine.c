// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "base/ticks.h"
#include "call/start/sine.h"

double sine_at(struct sine sine, int i, int rate)
{
	return sine.peak * sin(2 * M_PI * sine.hz * i / rate);
}

double block_energy(const int16_t *line, int rate)
{
	double energy = 0;

	for (int i = 0; i < CALL_BLOCK(rate); i++)
		energy += line[i] * line[i];
	return energy;
}

/* By Goertzel's recurrence. */
double sine_energy(const int16_t *line, int rate, int hz)
{
	const int count = CALL_BLOCK(rate);
	const double turn = 2 * cos(2 * M_PI * hz / rate);
	double last = 0, before = 0;

	for (int i = 0; i < count; i++) {
		const double next = line[i] + turn * last - before;

		before = last;
		last = next;
	}
	return 2 * (last * last + before * before - turn * last * before) / count;
}
