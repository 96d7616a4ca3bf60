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
 * A jitter buffer on the line moves the frames to and fro, and each move that play follows is
 * heard. So when play must wait soon after another move, it waits longer, and keeps a reserve until
 * the frames have been steady for a while. A reserve above the most is cut to half of that.
 */
#define EXTRA_WAIT_MS 10
#define MOST_RESERVE_MS 40
#define STEADY_MS 10000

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
	int pause; /* what is still to be waited */
	int wait; /* of the latest frame, had play not moved since */
	int window_ms, since_cut_ms;
	int moved_ms; /* counts down from play's last move */
	int unsteady_ms; /* the same from the frames' last, while there is a reserve */

	struct conceal conceal;
};

static void start(struct playout *playout, int rate)
{
	playout->per_ms = MS_TO_SAMPLES(1, rate);
	playout->block = MS_TO_SAMPLES(VOICE_BLOCK_MS, rate);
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
	if (frame->count != playout->length) {
		playout->excused = true;
		playout->moved_ms = playout->unsteady_ms = 0;
	}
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
	playout->spare = playout->excess = playout->pause = playout->wait = 0;
	playout->window_ms = 0;
}

static void note_late_arrival(struct playout *playout, uint64_t late)
{
	if (!playout->excused && late < playout->length) {
		conceal_break(&playout->conceal);
		playout->spare = playout->excess = 0;
		return;
	}
	jump_to_newest(playout);
	if (playout->moved_ms || playout->unsteady_ms) {
		playout->unsteady_ms = STEADY_MS;
		playout->spare = playout->pause = playout->wait = EXTRA_WAIT_MS * playout->per_ms;
	}
	playout->moved_ms = STEADY_MS;
}

static void note_arrival(struct playout *playout)
{
	const int64_t wait = (int64_t)(playout->newest - playout->next) + playout->pause;

	if (playout->unsteady_ms && wait != playout->wait)
		playout->unsteady_ms = STEADY_MS;
	playout->wait = (int)wait;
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
	if (playout->spare <= longest && !playout->unsteady_ms)
		playout->excess = playout->spare;
	else if (playout->spare <= longest && playout->spare > MOST_RESERVE_MS * playout->per_ms)
		playout->excess = playout->spare - MOST_RESERVE_MS / 2 * playout->per_ms;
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
	playout->wait -= length;
	playout->since_cut_ms = 0;
	playout->moved_ms = STEADY_MS;
}

static int16_t next_sample(struct playout *playout)
{
	int16_t sample;
	bool due;

	if (playout->pause) {
		playout->pause--;
		return conceal_fill(&playout->conceal);
	}
	/* No long gap is worth sitting through while the speech behind it is here. */
	if (!is_due(playout) && playout->next + playout->block < playout->newest)
		jump_to_newest(playout);
	due = is_due(playout);
	sample = playout->ring[playout->next++ % RING];
	return due ? conceal_pass(&playout->conceal, sample) : conceal_fill(&playout->conceal);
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
	playout->since_cut_ms = MIN(playout->since_cut_ms + VOICE_BLOCK_MS, CUT_INTERVAL_MS);
	playout->moved_ms = MAX(playout->moved_ms - VOICE_BLOCK_MS, 0);
	playout->unsteady_ms = MAX(playout->unsteady_ms - VOICE_BLOCK_MS, 0);

	for (int i = 0; i < playout->block; i++)
		samples[i] = next_sample(playout);
}
