// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "lab/rig.h"
#include "lab/start.h"
#include "lab/support.h"

#define MAX_CALLS 100

const struct start_target start_targets[] = {
	{ { "opus:24" }, 2.5, 100 },
	{ { "opus:24:3" }, 7, 100 },
	{ { "amrdtx:5.9" }, 5, 100 },
	{ { "rnnoise2,opus:32" }, 10, 20 },
	{ { "rnnoise2,opus:32", "opus:32" }, 10, 40 },
	{ { "opus:32", "rnnoise2,opus:32" }, 10, 40 },
	{ { "rnnoise,speexns,mumble" }, 10, 20 },
	{ { "aec3,opus:32" }, 0, 20 },
	{ { "aec3ns,opus:32" }, 0, 20 },
	{ { "aec3,rnnoise2,opus:32" }, 0, 20 },
	{ { NULL }, 0, 0 },
};

static double time_call(const char *const *chain, uint32_t seed)
{
	static const int rates[] = { NARROW_RATE, LINE_MID_RATE, LINE_MAX_RATE };
	struct rig *rig = rig_create(&(struct rig_settings){ { chain[0], chain[1] },
							     100,
							     CALL_MODE_AUTO,
							     .seed = seed,
							     .rate = rates[seed % 3] });
	uint64_t random = seed;
	double took;

	/* One in five starts after the first side has given up calling without a pause. */
	rig_start(rig, round((seed % 5 ? 0 : 110) + 30 * random_uniform(&random)) / 10);
	took = rig_await_secure(rig, START_PATIENCE);
	rig_destroy(rig);
	return took;
}

static int compare(const void *a, const void *b)
{
	const double *x = a, *y = b;

	return (*x > *y) - (*x < *y);
}

struct start_times start_times(const struct start_target *target, int calls)
{
	double took[MAX_CALLS];

	calls = CLAMP(calls, 1, MAX_CALLS);
	for (int i = 0; i < calls; i++)
		took[i] = time_call(target->chain, i + 1);
	qsort(took, calls, sizeof(*took), compare);
	return (struct start_times){ took[calls / 2], took[calls - 1 - calls / 20],
				     took[calls - 1] };
}
