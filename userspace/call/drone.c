// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/drone.h"
#include "call/call.h"
#include "call/limits.h"
#include "call/sine.h"

/* A suppressor takes 18 dB off it, and it must still stand out from the frames. */
#define PEAK 2000
/* It is there if it has this many times the energy of the tones on either side. */
#define LEAST_CONTRAST 10
#define SIDE_HZ (3 * SINE_STEP_HZ)
#define LEAST_SHARE 0.001 /* of a block's energy */

/*
 * In the middle of one of a canceller's bands, which are 125 Hz wide. The ends have one each, or it
 * would take ours for the echo of theirs.
 */
static int pitch(bool initiator)
{
	return initiator ? 5500 : 6500;
}

void drone_add(int16_t *line, int rate, bool initiator)
{
	if (rate > NARROW_RATE)
		sine_add(line, rate, (struct sine){ pitch(initiator), PEAK });
}

static bool holds_tone(const int16_t *line, int rate, int hz)
{
	const double energy = sine_energy(line, rate, hz);

	return energy > LEAST_SHARE * block_energy(line, rate) &&
	       energy > LEAST_CONTRAST * sine_energy(line, rate, hz - SIDE_HZ) &&
	       energy > LEAST_CONTRAST * sine_energy(line, rate, hz + SIDE_HZ);
}

void drone_listen(struct drone *drone, const int16_t *line, int rate, bool initiator)
{
	if (rate > NARROW_RATE && holds_tone(line, rate, pitch(!initiator)))
		drone->score = MIN(drone->score + CALL_BLOCK_TICKS, DRONE_KEPT_FOR);
	else
		drone->score = MAX(drone->score - CALL_BLOCK_TICKS, 0);
}

bool drone_is_heard(const struct drone *drone)
{
	return drone->score >= DRONE_KNOWN_AFTER;
}
