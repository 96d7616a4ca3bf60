// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "voice/conceal.h"
#include "voice/locked.h"
#include "voice/playout.h"

/* More delay than a change of mode can leave is dropped at once, not cut out by and by. */
#define MAX_SPARE_MS VOICE_MAX_FRAME_MS
/* Delay counts as spare when no frame has needed it for this long. */
#define WINDOW_MS 1000
#define CUT_INTERVAL_MS 60
/*
 * A line whose frames end close to the edge of a block needs its last block of delay now and then.
 * Each time that it does, that block must be spare for four times as many windows before it goes.
 */
#define PATIENCE_GROWTH 4
#define MAX_PATIENCE 64
/* A cut was a mistake if play has to wait again this soon. Drift does not turn back. */
#define REGRET_MS 10000

#define RING 8192
_Static_assert(RING >= VOICE_ROOM(MAX_SPARE_MS + 2 * VOICE_MAX_FRAME_MS),
	       "the ring holds all that can be due");

/* Times are in samples. */
struct playout {
	int per_ms, block;

	/* The last RING samples before @filled, by the sender's clock. */
	int16_t ring[RING];
	bool present[RING];
	uint64_t end; /* of the frames */
	uint64_t filled; /* the end of the guesses that follow them */
	uint64_t newest; /* where the newest frame's new speech starts */
	uint64_t next; /* the sample to play */
	size_t length; /* of the newest frame */
	bool arrived; /* since the last playout_get() */
	bool excused; /* the next frame moves the timing if it is late */

	int spare; /* the least time that a frame has waited in this window */
	int excess; /* what is still to be cut */
	int spare_windows, patience;
	int window_ms, since_cut_ms;

	struct conceal conceal;
};

static void start(struct playout *playout, int rate)
{
	playout->per_ms = MS_TO_SAMPLES(1, rate);
	playout->block = MS_TO_SAMPLES(VOICE_BLOCK_MS, rate);
	playout->patience = 1;
	playout->since_cut_ms = REGRET_MS;
	conceal_init(&playout->conceal, rate);
}

struct playout *playout_create(int rate)
{
	struct playout *playout = locked_alloc(sizeof(*playout));

	if (playout)
		start(playout, rate);
	return playout;
}

void playout_destroy(struct playout *playout)
{
	locked_free(playout, sizeof(*playout));
}

void playout_forget(struct playout *playout)
{
	const int rate = playout->per_ms * 1000;

	explicit_bzero(playout, sizeof(*playout));
	start(playout, rate);
}

void playout_put(struct playout *playout, const struct playout_frame *frame)
{
	const uint64_t end = frame->time + frame->count;
	const uint64_t first = MAX(frame->time, playout->end);
	const uint64_t from = MIN(first, playout->filled);
	/* Where an overlap hides the blank, one missing sample still has the seam cross-faded. */
	const uint64_t sound = frame->blank ? MAX(frame->time + frame->blank, first + 1) : first;

	if (end <= playout->end)
		return;
	for (uint64_t at = end - MIN(end - from, RING); at < end; at++) {
		playout->present[at % RING] = at >= sound;
		playout->ring[at % RING] = at >= sound ? frame->samples[at - frame->time] : 0;
	}
	if (!playout->end)
		playout->next = first;
	playout->end = playout->filled = end;
	playout->newest = first;
	playout->excused |= frame->count != playout->length;
	playout->length = frame->count;
	playout->arrived = true;
}

bool playout_runs_dry(const struct playout *playout)
{
	return !playout->arrived && playout->next + playout->block > playout->filled;
}

void playout_put_guess(struct playout *playout, const int16_t *samples, size_t count)
{
	for (size_t i = 0; i < count; i++, playout->filled++) {
		playout->present[playout->filled % RING] = true;
		playout->ring[playout->filled % RING] = samples[i];
	}
}

static void jump_to_newest(struct playout *playout)
{
	conceal_break(&playout->conceal);
	playout->next = playout->newest;
	playout->spare = 0;
	playout->excess = 0;
	playout->window_ms = 0;
}

static void note_late_arrival(struct playout *playout, uint64_t late)
{
	if (late <= (uint64_t)playout->block && playout->since_cut_ms < REGRET_MS) {
		playout->patience = MIN(playout->patience * PATIENCE_GROWTH, MAX_PATIENCE);
		playout->since_cut_ms = REGRET_MS;
	}
	if (playout->excused || late >= playout->length) {
		jump_to_newest(playout);
		return;
	}
	conceal_break(&playout->conceal);
	playout->spare = 0;
	playout->excess = 0;
}

static void note_arrival(struct playout *playout)
{
	const int64_t wait = (int64_t)(playout->newest - playout->next);

	if (wait < 0) {
		note_late_arrival(playout, -wait);
	} else if (wait > MAX_SPARE_MS * playout->per_ms) {
		jump_to_newest(playout);
	} else {
		playout->spare = MIN(playout->spare, (int)wait);
		playout->excess = MIN(playout->excess, (int)wait);
	}
	playout->arrived = false;
	playout->excused = wait < 0;
}

static void end_window(struct playout *playout)
{
	const int longest = MAX_SPARE_MS * playout->per_ms;

	/* A window without a frame shows nothing. */
	if (playout->spare <= longest) {
		playout->spare_windows = playout->spare ? playout->spare_windows + 1 : 0;
		playout->excess = playout->spare;
		if (playout->spare_windows < playout->patience)
			playout->excess = MAX(playout->spare - playout->block, 0);
	}
	playout->spare = longest + 1;
	playout->window_ms = 0;
}

static bool is_due(const struct playout *playout)
{
	return playout->next < playout->filled && playout->present[playout->next % RING];
}

static void cut(struct playout *playout)
{
	int pitch = conceal_break(&playout->conceal);
	int length = MIN(pitch, playout->excess);

	playout->next += length;
	playout->excess -= length;
	playout->spare = MAX(playout->spare - length, 0);
	playout->since_cut_ms = 0;
}

static int16_t next_sample(struct playout *playout)
{
	/* No long gap is worth sitting through while the speech behind it is here. */
	if (!is_due(playout) && playout->next + playout->block < playout->newest)
		jump_to_newest(playout);
	if (!is_due(playout))
		return conceal_fill(&playout->conceal);
	return conceal_pass(&playout->conceal, playout->ring[playout->next % RING]);
}

void playout_get(struct playout *playout, int16_t *samples)
{
	if (playout->arrived)
		note_arrival(playout);
	if (playout->window_ms >= WINDOW_MS)
		end_window(playout);
	if (playout->excess && playout->since_cut_ms >= CUT_INTERVAL_MS && is_due(playout))
		cut(playout);
	playout->window_ms += VOICE_BLOCK_MS;
	if (playout->since_cut_ms + VOICE_BLOCK_MS == REGRET_MS)
		playout->patience = MAX(playout->patience / PATIENCE_GROWTH, 1);
	playout->since_cut_ms = MIN(playout->since_cut_ms + VOICE_BLOCK_MS, REGRET_MS);

	for (int i = 0; i < playout->block; i++, playout->next++)
		samples[i] = next_sample(playout);
}
