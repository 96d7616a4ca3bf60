// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <speex/speex_resampler.h>
#include <stdlib.h>

#include "message/opening.h"
#include "message/pace.h"
#include "message/scout.h"

/* On a poor line the link finds an opening whose clock is off by half a step. */
#define STEP_PPM 2000
#define STEPS (MESSAGE_MAX_CLOCK_PPM / STEP_PPM)
#define RESAMPLER_QUALITY 2
#define PIECE 320

struct probe {
	int ppm;
	SpeexResamplerState *resampler;
	struct link_rx *link;
	struct pace pace;
	int frames;
};

struct scout {
	struct probe probes[2 * STEPS];
	size_t since_first; /* samples since the first frame of an opening */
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

	for (int i = 0; scout && i < 2 * STEPS; i++) {
		struct probe *probe = &scout->probes[i];

		probe->ppm = (i % 2 ? -STEP_PPM : STEP_PPM) * (i / 2 + 1);
		probe->resampler = speex_resampler_init(1, 1000000 + probe->ppm, 1000000,
							RESAMPLER_QUALITY, NULL);
		probe->link = link_rx_create(offer, probe);
		if (!probe->resampler || !probe->link) {
			scout_destroy(scout);
			return NULL;
		}
		link_rx_listen(probe->link, MESSAGE_OPENING_MODES);
	}
	return scout;
}

void scout_destroy(struct scout *scout)
{
	for (int i = 0; scout && i < 2 * STEPS; i++) {
		if (scout->probes[i].resampler)
			speex_resampler_destroy(scout->probes[i].resampler);
		link_rx_destroy(scout->probes[i].link);
	}
	free(scout);
}

/* Several speeds may give every frame. The nearest has measured the rest best. */
static bool is_better(const struct probe *a, const struct probe *b)
{
	if (a->frames != b->frames)
		return a->frames > b->frames;
	return abs(pace_ppm(&a->pace)) < abs(pace_ppm(&b->pace));
}

static const struct probe *best_probe(const struct scout *scout)
{
	const struct probe *best = scout->probes;

	for (int i = 1; i < 2 * STEPS; i++)
		if (is_better(&scout->probes[i], best))
			best = &scout->probes[i];
	return best;
}

static bool is_over(const struct scout *scout)
{
	return scout->since_first >= MESSAGE_OPENING_FRAMES * MESSAGE_OPENING_FRAME_TICKS;
}

bool scout_push(struct scout *scout, const int16_t *samples, size_t count)
{
	for (size_t at = 0; at < count && !is_over(scout); at += PIECE) {
		const size_t piece = MIN(count - at, PIECE);

		for (int i = 0; i < 2 * STEPS; i++) {
			int16_t stretched[2 * PIECE];
			spx_uint32_t taken = piece, made = ARRAY_SIZE(stretched);

			speex_resampler_process_int(scout->probes[i].resampler, 0, samples + at,
						    &taken, stretched, &made);
			link_rx_push(scout->probes[i].link, stretched, made);
		}
		if (best_probe(scout)->frames)
			scout->since_first += piece;
	}
	return !is_over(scout);
}

bool scout_result(const struct scout *scout, int *clock_ppm)
{
	const struct probe *best = best_probe(scout);

	*clock_ppm = best->ppm + pace_ppm(&best->pace);
	return best->frames;
}
