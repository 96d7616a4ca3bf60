// SPDX-License-Identifier: GPL-2.0-or-later
/* Gives the line to each family's receiver, and lets the others rest while one is locked. */
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "link/hum.h"
#include "link/receiver.h"
#include "link/resampler.h"
#include "link/rx.h"

/* Who rests is decided this often, however the samples are divided over calls. */
#define TURN_TICKS MS_TO_TICKS(10)
#define KEPT_TICKS (2 * RESAMPLER_REACH)

/* The raised form of mode 700 is received as if it were a family. */
#define RAISED FAMILY_COUNT
#define RECEIVER_COUNT (RAISED + 1)

static const struct {
	const struct receiver_ops *ops;
	unsigned int modes;
} families[RECEIVER_COUNT] = {
	[FAMILY_NARROW] = { &narrow_receiver, MODES_NARROW },
	[FAMILY_VOICED] = { &voiced_receiver, MODES_VOICED },
	[FAMILY_WIDE] = { &wide_receiver, MODES_WIDE },
	[RAISED] = { &raised_receiver, MODE_BIT(MODE_700) },
};

struct link_rx {
	link_offer_fn offer;
	void *owner;
	unsigned int modes;
	bool raised;
	int rate;

	void *receivers[RECEIVER_COUNT];
	bool rests[RECEIVER_COUNT];
	int latest; /* of the last frame that was accepted */
	int64_t end; /* of that frame */
	int64_t now;

	struct hum hum;
	/* What the conversion keeps of earlier samples, and then @waiting new ones. */
	int16_t line[TICKS_TO_SAMPLES(KEPT_TICKS + TURN_TICKS, LINE_MAX_RATE)];
	size_t waiting;
};

/* How far that family's clock is ahead of the line's, for the conversion delays its samples. */
static int lag(const struct link_rx *rx, int family)
{
	return rx->rate == NARROW_RATE || families[family].ops->set_rate ? 0 : RESAMPLER_REACH;
}

static enum link_verdict relay(void *owner, const struct link_frame *found)
{
	struct link_rx *rx = owner;
	const struct mode *mode = mode_get(found->mode);
	const int family = found->raised ? RAISED : mode->family;
	struct link_frame frame = *found;
	enum link_verdict verdict;

	frame.start -= MIN(frame.start, (uint64_t)lag(rx, family));
	verdict = rx->offer(rx->owner, &frame);
	if (verdict != LINK_ACCEPT)
		return verdict;
	rx->latest = family;
	rx->end = (int64_t)frame.start + mode->frame_ticks;
	for (int other = 0; other < RECEIVER_COUNT; other++)
		if (other != family)
			families[other].ops->yield(rx->receivers[other], rx->end + lag(rx, other));
	return LINK_ACCEPT;
}

struct link_rx *link_rx_create(link_offer_fn offer, void *owner)
{
	struct link_rx *rx = calloc(1, sizeof(*rx));

	if (!rx)
		return NULL;
	rx->offer = offer;
	rx->owner = owner;
	rx->rate = NARROW_RATE;
	for (int family = 0; family < RECEIVER_COUNT; family++) {
		rx->receivers[family] = families[family].ops->create(relay, rx);
		if (!rx->receivers[family]) {
			link_rx_destroy(rx);
			return NULL;
		}
	}
	return rx;
}

void link_rx_destroy(struct link_rx *rx)
{
	for (int family = 0; rx && family < RECEIVER_COUNT; family++)
		if (rx->receivers[family])
			families[family].ops->destroy(rx->receivers[family]);
	free(rx);
}

static unsigned int modes_of(const struct link_rx *rx, int family)
{
	return family == RAISED && !rx->raised ? 0 : rx->modes & families[family].modes;
}

void link_rx_listen(struct link_rx *rx, unsigned int modes)
{
	rx->modes = modes;
	for (int family = 0; family < RECEIVER_COUNT; family++)
		families[family].ops->listen(rx->receivers[family], modes_of(rx, family));
}

void link_rx_listen_raised(struct link_rx *rx, bool on)
{
	rx->raised = on;
	raised_receiver.listen(rx->receivers[RAISED], modes_of(rx, RAISED));
}

void link_rx_only_openings(struct link_rx *rx)
{
	narrow_receiver_only_700(rx->receivers[FAMILY_NARROW]);
}

void link_rx_set_rate(struct link_rx *rx, int rate)
{
	if (rate == rx->rate)
		return;
	rx->rate = rate;
	rx->waiting = 0;
	rx->hum = (struct hum){ 0 };
	memset(rx->line, 0, sizeof(rx->line));
	for (int family = 0; family < RECEIVER_COUNT; family++)
		if (families[family].ops->set_rate)
			families[family].ops->set_rate(rx->receivers[family], rate);
}

static void start_turn(struct link_rx *rx)
{
	const bool locked = families[rx->latest].ops->locked(rx->receivers[rx->latest]);
	const int64_t oldest = rx->now + TURN_TICKS - RECEIVER_MAX_REST;

	for (int family = 0; family < RECEIVER_COUNT; family++) {
		/* The narrow receiver always runs otherwise, to notice unwanted signals. */
		bool wanted = family == FAMILY_NARROW || modes_of(rx, family);

		rx->rests[family] = family != rx->latest && (locked || !wanted);
		if (rx->rests[family] && rx->end < oldest)
			families[family].ops->yield(rx->receivers[family],
						    oldest + lag(rx, family));
	}
}

/* Deals out @ticks of the line, which @narrow holds at NARROW_RATE. They are within one turn. */
static void deal(struct link_rx *rx, const int16_t *line, const int16_t *narrow, size_t ticks)
{
	if (rx->now % TURN_TICKS == 0)
		start_turn(rx);
	rx->now += (int64_t)ticks;
	for (int family = 0; family < RECEIVER_COUNT; family++) {
		const struct receiver_ops *ops = families[family].ops;

		if (ops->set_rate)
			ops->push(rx->receivers[family], line, TICKS_TO_SAMPLES(ticks, rx->rate),
				  rx->rests[family]);
		else
			ops->push(rx->receivers[family], narrow, ticks, rx->rests[family]);
	}
}

static size_t turn_left(const struct link_rx *rx)
{
	return TURN_TICKS - rx->now % TURN_TICKS;
}

/* These two return how many of the samples they took. */
static size_t push_narrow(struct link_rx *rx, const int16_t *samples, size_t count)
{
	int16_t narrow[TURN_TICKS];

	count = MIN(count, turn_left(rx));
	memcpy(narrow, samples, count * sizeof(*samples));
	hum_remove(&rx->hum, NARROW_RATE, narrow, count);
	deal(rx, narrow, narrow, count);
	return count;
}

static size_t push_converted(struct link_rx *rx, const int16_t *samples, size_t count)
{
	const size_t factor = rx->rate / NARROW_RATE, kept = KEPT_TICKS * factor;
	const size_t room = DIV_ROUND_UP(turn_left(rx), RESAMPLER_GROUP) * RESAMPLER_GROUP * factor;
	int16_t narrow[TURN_TICKS];
	size_t ticks;

	count = MIN(count, room - rx->waiting);
	memcpy(rx->line + kept + rx->waiting, samples, count * sizeof(*samples));
	hum_remove(&rx->hum, rx->rate, rx->line + kept + rx->waiting, count);
	rx->waiting += count;
	ticks = rx->waiting / factor / RESAMPLER_GROUP * RESAMPLER_GROUP;
	if (!ticks)
		return count;

	resampler_down(rx->line + kept / 2, (int)ticks, rx->rate, narrow);
	/* After a change of rate in the middle of a group, turns would never start again. */
	rx->now -= rx->now % RESAMPLER_GROUP;
	deal(rx, rx->line + kept, narrow, ticks);
	rx->waiting -= ticks * factor;
	memmove(rx->line, rx->line + ticks * factor, (kept + rx->waiting) * sizeof(*rx->line));
	return count;
}

void link_rx_push(struct link_rx *rx, const int16_t *samples, size_t count)
{
	while (count) {
		size_t taken = rx->rate == NARROW_RATE ? push_narrow(rx, samples, count) :
							 push_converted(rx, samples, count);

		samples += taken;
		count -= taken;
	}
}

struct link_quality link_rx_quality(const struct link_rx *rx)
{
	struct link_quality quality = families[rx->latest].ops->quality(rx->receivers[rx->latest]);
	struct link_frame_counts frames = { 0 };

	for (int family = 0; family < RECEIVER_COUNT; family++) {
		const struct link_quality other =
			families[family].ops->quality(rx->receivers[family]);

		frames.accepted += other.frames.accepted;
		frames.moved += other.frames.moved;
		frames.dropped += other.frames.dropped;
		frames.weak += other.frames.weak;
		quality.carrier |= other.carrier;
		quality.dip_db = MAX(quality.dip_db, other.dip_db);
	}
	quality.frames = frames;
	return quality;
}

int link_rx_margin(const struct link_rx *rx, enum mode_id mode)
{
	if (!(families[rx->latest].modes & MODE_BIT(mode)))
		return LINK_NO_MARGIN;
	return families[rx->latest].ops->margin(rx->receivers[rx->latest], mode);
}
