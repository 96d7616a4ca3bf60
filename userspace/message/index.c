// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "message/index.h"

/* A pause in a recording may also cost the frames at its edges. */
#define EDGE_FRAMES 4
/* Two strays agree if they are whole frames apart, within this, and no more than so many frames. */
#define AGREEMENT_SAMPLES MS_TO_TICKS(3)
#define AGREEMENT_FRAMES 2
/* A paper frame this little behind is a repetition, not a leap of nearly a whole counter. */
#define REPEAT_FRAMES 4096

unsigned int index_control(const struct frame_cipher *cipher, uint32_t index)
{
	return index / frame_index_period(cipher) % (1 << FRAME_CONTROL_BITS);
}

static int64_t label_period(const struct index_finder *finder)
{
	return frame_index_period(finder->cipher) << (finder->mode->paper ? 0 : FRAME_CONTROL_BITS);
}

/* The first index from @from on that has the frame's label. */
static int64_t first_fit(const struct index_finder *finder, const uint8_t *bytes, int64_t from)
{
	int low_period = frame_index_period(finder->cipher);
	int64_t label = frame_control(finder->cipher, bytes) * low_period +
			frame_nearest_index(finder->cipher, bytes, low_period / 2);

	return from + ((label - from) & (label_period(finder) - 1));
}

static int64_t frames_in(const struct index_finder *finder, int64_t samples)
{
	return (samples + finder->mode->frame_ticks / 2) / finder->mode->frame_ticks;
}

/* How many frames @stray lies before @frame, or 0 if its label says otherwise. */
static int64_t frames_before(const struct index_finder *finder, const struct index_stray *stray,
			     const struct link_frame *frame)
{
	int64_t frames = frames_in(finder, (int64_t)(frame->start - stray->start));
	int64_t label = first_fit(finder, stray->bytes, 0);

	return frames > 0 && first_fit(finder, frame->bytes, label) == label + frames ? frames : 0;
}

static size_t oldest_stray(const struct index_finder *finder)
{
	return finder->stray_count - MIN(finder->stray_count, INDEX_STRAYS);
}

static bool agrees_with_a_stray(const struct index_finder *finder, const struct link_frame *frame)
{
	for (size_t i = oldest_stray(finder); i < finder->stray_count; i++) {
		const struct index_stray *stray = &finder->strays[i % INDEX_STRAYS];
		int64_t frames = frames_before(finder, stray, frame);
		int64_t error =
			(int64_t)(frame->start - stray->start) - frames * finder->mode->frame_ticks;

		if (frames && frames <= AGREEMENT_FRAMES && llabs(error) <= AGREEMENT_SAMPLES)
			return true;
	}
	return false;
}

/* Returns 1 if the frame has @index, 0 if not, and -1 if there is no budget left to tell. */
static int open_as(struct index_finder *finder, const uint8_t *bytes, int64_t index,
		   unsigned int rank, uint8_t *payload)
{
	if (index < finder->next || index >= finder->limit)
		return 0;
	if (!finder->mode->paper && !tag_budget_take(&finder->budget, rank))
		return -1;
	return frame_open(finder->cipher, index, bytes, payload);
}

static void deliver(struct index_finder *finder, int64_t index, uint64_t start, uint8_t *payload)
{
	finder->next = index + 1;
	finder->next_start = (int64_t)start + finder->mode->frame_ticks;
	finder->deliver(finder->owner, index, payload);
	secret_wipe(payload, MODE_MAX_PAYLOAD_BYTES);
}

static void deliver_strays(struct index_finder *finder, const struct link_frame *frame,
			   int64_t index)
{
	uint8_t payload[MODE_MAX_PAYLOAD_BYTES];

	for (size_t i = oldest_stray(finder); i < finder->stray_count; i++) {
		const struct index_stray *stray = &finder->strays[i % INDEX_STRAYS];
		int64_t frames = frames_before(finder, stray, frame);

		if (frames && open_as(finder, stray->bytes, index - frames, 0, payload) > 0)
			deliver(finder, index - frames, stray->start, payload);
	}
	finder->stray_count = 0;
}

/* As open_as(), and delivers. */
static int try_index(struct index_finder *finder, const struct link_frame *frame, int64_t index,
		     unsigned int rank)
{
	uint8_t payload[MODE_MAX_PAYLOAD_BYTES];
	int opened = open_as(finder, frame->bytes, index, rank, payload);

	if (opened > 0) {
		deliver_strays(finder, frame, index);
		deliver(finder, index, frame->start, payload);
		finder->searched = 0;
	}
	return opened;
}

/* It spends as an unlikely guess would, which leaves the reserve to frames that need no search. */
static bool search_every_index(struct index_finder *finder, const struct link_frame *frame)
{
	int64_t index = first_fit(finder, frame->bytes, MAX(finder->searched, finder->next));

	for (; index < finder->limit; index += label_period(finder)) {
		int opened = try_index(finder, frame, index, 1);

		if (opened < 0)
			finder->searched = index - label_period(finder) / 2;
		if (opened)
			return opened > 0;
	}
	finder->searched = 0;
	return false;
}

/* What a frame's index is if the clock, or else the order, can be trusted. */
struct guess {
	int64_t due; /* by the clock alone */
	int64_t timely; /* the nearest to that with the frame's label */
	int64_t following; /* the first after the last frame with the label */
};

static bool offer_numbered(struct index_finder *finder, const struct link_frame *frame,
			   const struct guess *guess)
{
	bool likeliest = frame->rank == 0;

	if ((likeliest || llabs(guess->timely - guess->due) <= 1) &&
	    try_index(finder, frame, guess->timely, frame->rank) > 0)
		return true;
	if ((likeliest || guess->following < finder->next + EDGE_FRAMES) &&
	    guess->following != guess->timely &&
	    try_index(finder, frame, guess->following, frame->rank) > 0)
		return true;
	return likeliest && agrees_with_a_stray(finder, frame) && search_every_index(finder, frame);
}

/* One frame alone is never taken as ahead of the clock, where it would shut out true ones. */
static bool offer_paper(struct index_finder *finder, const struct link_frame *frame,
			const struct guess *guess)
{
	int64_t ahead = guess->following - finder->next;

	if (guess->timely == guess->due)
		return try_index(finder, frame, guess->timely, 0) > 0;
	if (ahead < EDGE_FRAMES && guess->following < guess->due)
		return try_index(finder, frame, guess->following, 0) > 0;
	if (!agrees_with_a_stray(finder, frame))
		return false;
	if (llabs(guess->timely - guess->due) < REPEAT_FRAMES && guess->timely >= finder->next)
		return try_index(finder, frame, guess->timely, 0) > 0;
	return ahead < label_period(finder) - REPEAT_FRAMES &&
	       try_index(finder, frame, guess->following, 0) > 0;
}

bool index_offer(struct index_finder *finder, const struct link_frame *frame)
{
	int64_t elapsed = frames_in(finder, (int64_t)frame->start - finder->next_start);
	struct guess guess = { .due = finder->next + MAX(elapsed, 0) };
	struct index_stray *stray;

	guess.timely = first_fit(finder, frame->bytes, guess.due - label_period(finder) / 2);
	guess.following = first_fit(finder, frame->bytes, finder->next);
	if ((finder->mode->paper ? offer_paper : offer_numbered)(finder, frame, &guess))
		return true;

	if (finder->mode->paper || frame->rank == 0) {
		stray = &finder->strays[finder->stray_count++ % INDEX_STRAYS];
		stray->start = frame->start;
		memcpy(stray->bytes, frame->bytes, finder->mode->frame_bytes);
	}
	return false;
}
