// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "voice/conceal.h"
#include "voice/playout.h"

/* More delay than a change of mode can leave is dropped at once, not cut out by and by. */
#define MAX_SPARE PLAYOUT_MAX_FRAME
/* Delay counts as spare when no frame has needed it for this long. */
#define WINDOW MS_TO_SAMPLES(1000, VOICE_RATE)
#define CUT_INTERVAL MS_TO_SAMPLES(60, VOICE_RATE)

#define RING 4096
_Static_assert(RING >= MAX_SPARE + PLAYOUT_MAX_FRAME, "the ring holds all that can be due");

struct playout {
	/* The last RING samples before @end, by the sender's clock. */
	int16_t ring[RING];
	bool unplayed[RING];
	uint64_t end;
	uint64_t newest; /* where the newest frame starts */
	uint64_t next; /* the sample to play */
	bool arrived; /* since the last playout_get() */

	int spare; /* the least time that a frame has waited in this window */
	int excess; /* what is still to be cut */
	size_t in_window, since_cut;

	struct conceal conceal;
};

struct playout *playout_create(void)
{
	return calloc(1, sizeof(struct playout));
}

void playout_destroy(struct playout *playout)
{
	if (playout)
		playout_forget(playout);
	free(playout);
}

void playout_forget(struct playout *playout)
{
	explicit_bzero(playout, sizeof(*playout));
}

void playout_put(struct playout *playout, uint64_t time, const int16_t *samples, size_t count)
{
	uint64_t end = time + count;

	if (end <= playout->end)
		return;
	for (uint64_t at = end - MIN(end - playout->end, RING); at < end; at++) {
		playout->unplayed[at % RING] = at >= time;
		playout->ring[at % RING] = at >= time ? samples[at - time] : 0;
	}
	playout->end = end;
	playout->newest = time;
	playout->arrived = true;
}

static void jump_to_newest(struct playout *playout)
{
	conceal_break(&playout->conceal);
	playout->next = playout->newest;
	playout->spare = 0;
	playout->excess = 0;
	playout->in_window = 0;
}

static void note_arrival(struct playout *playout)
{
	int64_t wait = (int64_t)(playout->newest - playout->next);

	playout->arrived = false;
	if (wait < 0 || wait > MAX_SPARE) {
		jump_to_newest(playout);
		return;
	}
	playout->spare = MIN(playout->spare, (int)wait);
	playout->excess = MIN(playout->excess, (int)wait);
}

static bool is_due(const struct playout *playout)
{
	return playout->next < playout->end && playout->unplayed[playout->next % RING];
}

static void cut(struct playout *playout)
{
	int pitch = conceal_break(&playout->conceal);
	int length = MIN(pitch, playout->excess);

	playout->next += length;
	playout->excess -= length;
	playout->spare = MAX(playout->spare - length, 0);
	playout->since_cut = 0;
}

void playout_get(struct playout *playout, int16_t *samples, size_t count)
{
	if (playout->arrived)
		note_arrival(playout);
	if (playout->in_window >= WINDOW) {
		playout->excess = playout->spare;
		playout->spare = MAX_SPARE;
		playout->in_window = 0;
	}
	if (playout->excess && playout->since_cut >= CUT_INTERVAL && is_due(playout))
		cut(playout);
	playout->in_window += count;
	playout->since_cut += count;

	for (size_t i = 0; i < count; i++, playout->next++) {
		/* No gap is worth sitting through while the speech behind it is here. */
		if (!is_due(playout) && playout->next < playout->newest)
			jump_to_newest(playout);
		if (is_due(playout)) {
			playout->unplayed[playout->next % RING] = false;
			samples[i] = conceal_pass(&playout->conceal,
						  playout->ring[playout->next % RING]);
		} else {
			samples[i] = conceal_fill(&playout->conceal);
		}
	}
}
