// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/convert.h"
#include "message/opening.h"
#include "message/pace.h"
#include "message/scout.h"
#include "message/spot_header.h"
#include "message/spot_tune.h"

/* On a poor line the link finds an opening whose clock is off by half a step. */
#define STEP_PPM 2000
#define PROBES (2 * MESSAGE_MAX_CLOCK_PPM / STEP_PPM + 1)

#define BLOCK SPOT_TUNE_BLOCK
#define FRAME MESSAGE_OPENING_FRAME_TICKS
#define OPENING (MESSAGE_OPENING_FRAMES * FRAME)
/* What the link needs on either side of a frame. */
#define MARGIN MS_TO_TICKS(40)
/* On a poor line the tune may be spotted only some time after the opening. */
#define KEPT (2 * OPENING)
_Static_assert(KEPT % BLOCK == 0 && FRAME % BLOCK == 0 && MARGIN % BLOCK == 0, "whole blocks");

/* A receiver at one speed. It sleeps until something is spotted, and then catches up. */
struct probe {
	int ppm;
	struct convert *convert;
	struct link_rx *link;
	int64_t heard, sleeps_at; /* times of the recording */
	struct pace pace;
	int frames;
};

struct scout {
	struct probe probes[PROBES];
	struct header_spotter headers;
	struct tune_spotter tune;
	int16_t line[KEPT]; /* a ring */
	int64_t now;
	int64_t all_until; /* when the probes were last all awake */
	int64_t ends_at; /* 0 until there is a frame of an opening */
};

static enum link_verdict offer(void *owner, const struct link_frame *frame)
{
	struct probe *probe = owner;

	if (opening_frame_number(frame->bytes) == -EBADMSG)
		return LINK_WRONG;
	pace_note(&probe->pace, frame);
	probe->frames++;
	return LINK_ACCEPT;
}

struct scout *scout_create(void)
{
	struct scout *scout = calloc(1, sizeof(*scout));
	struct link_tx *tx = link_tx_create();
	bool whole = scout && tx;

	if (whole) {
		header_spotter_init(&scout->headers, tx);
		tune_spotter_init(&scout->tune, tx);
	}
	link_tx_destroy(tx);
	for (int i = 0; whole && i < PROBES; i++) {
		struct probe *probe = &scout->probes[i];

		/* A tie goes to the first, and the recording's own speed has been tried. */
		if (i < PROBES - 1)
			probe->ppm = (i % 2 ? -STEP_PPM : STEP_PPM) * (i / 2 + 1);
		probe->convert = convert_create(1000000 + probe->ppm, 1000000);
		probe->link = link_rx_create(offer, probe);
		whole = probe->convert && probe->link;
		if (whole)
			link_rx_only_openings(probe->link);
	}
	if (whole)
		return scout;
	scout_destroy(scout);
	return NULL;
}

void scout_destroy(struct scout *scout)
{
	for (int i = 0; scout && i < PROBES; i++) {
		convert_destroy(scout->probes[i].convert);
		link_rx_destroy(scout->probes[i].link);
	}
	free(scout);
}

/* Several speeds may give every frame. The nearest has measured the rest best. */
static bool is_better(const struct probe *a, const struct probe *b)
{
	if (a->frames != b->frames)
		return a->frames > b->frames;
	if (pace_is_known(&a->pace) != pace_is_known(&b->pace))
		return pace_is_known(&a->pace);
	return abs(pace_ppm(&a->pace)) < abs(pace_ppm(&b->pace));
}

static const struct probe *best_probe(const struct scout *scout)
{
	const struct probe *best = scout->probes;

	for (int i = 1; i < PROBES; i++)
		if (is_better(&scout->probes[i], best))
			best = &scout->probes[i];
	return best;
}

/* For the frames of the two headers that were spotted. */
static void wake_briefly(struct probe *probe, int64_t now)
{
	link_rx_listen(probe->link, MODE_BIT(MODE_700));
	probe->heard = MAX(probe->heard, now - FRAME - MARGIN);
	probe->sleeps_at = now + FRAME + MARGIN;
}

/* Every probe goes back over what it has missed, or has heard only for mode 700. */
static void wake_all(struct scout *scout)
{
	for (struct probe *probe = scout->probes; probe < scout->probes + PROBES; probe++) {
		link_rx_listen(probe->link, MESSAGE_OPENING_MODES);
		if (scout->all_until < scout->now && !probe->frames)
			probe->heard = MAX(scout->all_until, scout->now - KEPT);
		probe->sleeps_at = scout->now + FRAME + MARGIN;
	}
	scout->all_until = scout->now + FRAME + MARGIN;
}

static void catch_up(struct scout *scout, struct probe *probe)
{
	for (; probe->heard < MIN(scout->now, probe->sleeps_at); probe->heard += BLOCK) {
		int16_t stretched[2 * BLOCK];
		size_t taken = BLOCK;
		const size_t made = convert_some(probe->convert, scout->line + probe->heard % KEPT,
						 &taken, stretched, ARRAY_SIZE(stretched));

		link_rx_push(probe->link, stretched, made);
	}
}

static void take_block(struct scout *scout)
{
	const int16_t *block = scout->line + (scout->now - BLOCK) % KEPT;
	int ppm = 0;
	const bool header = header_spotter_push(&scout->headers, block, BLOCK, &ppm);

	if (tune_spotter_push(&scout->tune, block) || scout->ends_at)
		wake_all(scout);
	for (struct probe *probe = scout->probes; probe < scout->probes + PROBES; probe++) {
		if (header && scout->all_until < scout->now && abs(probe->ppm - ppm) <= STEP_PPM)
			wake_briefly(probe, scout->now);
		catch_up(scout, probe);
		if (probe->frames && !scout->ends_at)
			scout->ends_at = scout->now + OPENING;
	}
}

static bool is_over(const struct scout *scout)
{
	return scout->ends_at && scout->now >= scout->ends_at;
}

bool scout_push(struct scout *scout, const int16_t *samples, size_t count)
{
	while (count && !is_over(scout)) {
		const size_t taken = MIN(count, (size_t)(BLOCK - scout->now % BLOCK));

		memcpy(scout->line + scout->now % KEPT, samples, taken * sizeof(*samples));
		scout->now += (int64_t)taken;
		samples += taken;
		count -= taken;
		if (scout->now % BLOCK == 0)
			take_block(scout);
	}
	return !is_over(scout);
}

/* Too few frames have come to be timed. The speed lies toward the neighbour that also has some. */
static int estimate_ppm(const struct scout *scout, const struct probe *best)
{
	int sum = 0, frames = 0;

	for (const struct probe *probe = scout->probes; probe < scout->probes + PROBES; probe++) {
		if (abs(probe->ppm - best->ppm) <= STEP_PPM) {
			sum += probe->frames * probe->ppm;
			frames += probe->frames;
		}
	}
	return sum / MAX(frames, 1);
}

int scout_result(const struct scout *scout, int clocks_ppm[SCOUT_GUESSES])
{
	const struct probe *best = best_probe(scout);

	if (!best->frames)
		return 0;
	if (pace_is_known(&best->pace))
		clocks_ppm[0] = best->ppm + pace_ppm(&best->pace);
	else
		clocks_ppm[0] = estimate_ppm(scout, best);
	clocks_ppm[1] = best->ppm;
	return clocks_ppm[0] == clocks_ppm[1] ? 1 : 2;
}

bool scout_saw_signal(const struct scout *scout)
{
	return scout->all_until || scout->ends_at;
}
