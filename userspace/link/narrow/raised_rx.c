// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A narrow receiver of its own, behind raised_lower(). To cost most calls nothing, it gets no
 * samples during a rest, and so may miss the first raised frame behind another family's.
 */
#include <stdlib.h>

#include "base/util.h"
#include "link/narrow/raised.h"
#include "link/receiver.h"

struct raised_rx {
	link_offer_fn offer;
	void *owner;
	/* By the narrow receiver's clock: the present, the last rest, and the lead over ours. */
	int64_t now, rested, ahead;
	struct raised raised;
	void *narrow;
};

static enum link_verdict relay(void *owner, const struct link_frame *found)
{
	const struct raised_rx *rx = owner;
	struct link_frame frame = *found;

	frame.start = MAX((int64_t)frame.start - rx->ahead, 0);
	frame.raised = true;
	return rx->offer(rx->owner, &frame);
}

static void *create(link_offer_fn offer, void *owner)
{
	struct raised_rx *rx = calloc(1, sizeof(*rx));

	if (!rx)
		return NULL;
	rx->narrow = narrow_receiver.create(relay, rx);
	if (!rx->narrow) {
		free(rx);
		return NULL;
	}
	narrow_receiver_only_700(rx->narrow);
	rx->offer = offer;
	rx->owner = owner;
	rx->ahead = RAISED_DELAY;
	return rx;
}

static void destroy(void *receiver)
{
	struct raised_rx *rx = receiver;

	narrow_receiver.destroy(rx->narrow);
	free(rx);
}

static void listen_for(void *receiver, unsigned int modes)
{
	struct raised_rx *rx = receiver;

	narrow_receiver.listen(rx->narrow, modes);
}

static void push(void *receiver, const int16_t *samples, size_t count, bool rest)
{
	struct raised_rx *rx = receiver;
	int16_t lowered[RAISED_MAX_TICKS];

	if (rest) {
		rx->rested = rx->now;
		rx->ahead -= (int64_t)count;
		return;
	}
	raised_lower(&rx->raised, samples, lowered, (int)count);
	narrow_receiver.push(rx->narrow, lowered, count, false);
	rx->now += (int64_t)count;
}

static void yield(void *receiver, int64_t end)
{
	struct raised_rx *rx = receiver;

	narrow_receiver.yield(rx->narrow, MAX(end + rx->ahead, rx->rested));
}

static bool locked(const void *receiver)
{
	const struct raised_rx *rx = receiver;

	return narrow_receiver.locked(rx->narrow);
}

static struct link_quality get_quality(const void *receiver)
{
	const struct raised_rx *rx = receiver;
	const struct link_quality quality = narrow_receiver.quality(rx->narrow);

	/* Its clock stands still in a rest, so what it saw last would never lapse. */
	return rx->now == rx->rested ? (struct link_quality){ .frames = quality.frames } : quality;
}

static int margin(const void *receiver, enum mode_id mode)
{
	const struct raised_rx *rx = receiver;

	return narrow_receiver.margin(rx->narrow, mode);
}

const struct receiver_ops raised_receiver = {
	.create = create,
	.destroy = destroy,
	.listen = listen_for,
	.push = push,
	.yield = yield,
	.locked = locked,
	.quality = get_quality,
	.margin = margin,
};
