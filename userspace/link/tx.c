// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "link/resampler.h"
#include "link/sender.h"
#include "link/tx.h"

#define MAX_OVERHANG TICKS_TO_SAMPLES(2 * LINK_TX_DELAY, LINE_MAX_RATE)
/* After a sudden fall, a noise suppressor would take all that is left for noise. */
#define SOFTENS_IN MS_TO_TICKS(6000)

_Static_assert(LINK_TX_DELAY == RESAMPLER_REACH, "a converted frame's skirts are the filter's");

static const struct sender_ops *const families[FAMILY_COUNT] = {
	[FAMILY_NARROW] = &narrow_sender,
	[FAMILY_VOICED] = &voiced_sender,
	[FAMILY_WIDE] = &wide_sender,
};

struct link_tx {
	void *senders[FAMILY_COUNT];
	int rate;
	bool envelope, raised, soft;
	int softened; /* ticks of the way down */
	enum mode_id last;
	/* A frame at NARROW_RATE, between enough zeros to convert it with its skirts. */
	int16_t narrow[MODE_MAX_FRAME_TICKS + 4 * LINK_TX_DELAY];
	/* A frame at the line's rate, between its skirts; and what overhangs of the one before. */
	int16_t skirted[MODE_MAX_FRAME_SAMPLES + MAX_OVERHANG];
	int16_t overhang[MAX_OVERHANG];
};

struct link_tx *link_tx_create(void)
{
	struct link_tx *tx = calloc(1, sizeof(*tx));

	if (!tx)
		return NULL;
	tx->rate = NARROW_RATE;
	tx->envelope = true;
	for (int family = 0; family < FAMILY_COUNT; family++) {
		tx->senders[family] = families[family]->create();
		if (!tx->senders[family]) {
			link_tx_destroy(tx);
			return NULL;
		}
	}
	return tx;
}

void link_tx_destroy(struct link_tx *tx)
{
	for (int family = 0; tx && family < FAMILY_COUNT; family++)
		if (tx->senders[family])
			families[family]->destroy(tx->senders[family]);
	free(tx);
}

void link_tx_set_rate(struct link_tx *tx, int rate)
{
	if (rate != tx->rate)
		memset(tx->overhang, 0, sizeof(tx->overhang));
	tx->rate = rate;
}

void link_tx_set_envelope(struct link_tx *tx, bool on)
{
	tx->envelope = on;
}

void link_tx_set_raised(struct link_tx *tx, bool on)
{
	tx->raised = on;
}

void link_tx_set_soft(struct link_tx *tx, bool on)
{
	tx->soft = on;
}

/* Takes a frame of so many @ticks, with @skirts ticks round it. */
static void soften(struct link_tx *tx, int16_t *samples, int ticks, int skirts)
{
	tx->softened = tx->soft ? MIN(tx->softened + ticks, SOFTENS_IN) : 0;
	for (int i = 0; tx->softened && i < TICKS_TO_SAMPLES(ticks + skirts, tx->rate); i++)
		samples[i] -= samples[i] * tx->softened / (2 * SOFTENS_IN);
}

/*
 * Frames overlap by their filters' skirts. A click between two would pass for sound in the whole
 * band, and for ten seconds Opus would spread its bits over that.
 */
static void join(struct link_tx *tx, int ticks, int16_t *samples)
{
	const int count = TICKS_TO_SAMPLES(ticks, tx->rate);
	const int overlap = TICKS_TO_SAMPLES(2 * LINK_TX_DELAY, tx->rate);

	for (int i = 0; i < overlap; i++)
		tx->skirted[i] = saturate16(tx->skirted[i] + tx->overhang[i]);
	memcpy(samples, tx->skirted, count * sizeof(*samples));
	memcpy(tx->overhang, tx->skirted + count, overlap * sizeof(*samples));
}

static void clear(struct link_tx *tx, int ticks)
{
	memset(tx->skirted, 0,
	       TICKS_TO_SAMPLES(ticks + 2 * LINK_TX_DELAY, tx->rate) * sizeof(*tx->skirted));
}

void link_tx_frame(struct link_tx *tx, enum mode_id id, const uint8_t *bytes, int16_t *samples)
{
	const struct mode *mode = mode_get(id);
	const struct sender_ops *ops = families[mode->family];
	struct sender_frame frame = { id, bytes, tx->rate, tx->envelope, tx->raised, tx->last };
	void *sender = tx->senders[mode->family];

	tx->last = id;
	if (tx->rate == NARROW_RATE) {
		ops->frame(sender, &frame, samples);
		soften(tx, samples, mode->frame_ticks, 0);
		return;
	}
	if (ops->any_rate) {
		clear(tx, mode->frame_ticks);
		ops->frame(sender, &frame, tx->skirted + TICKS_TO_SAMPLES(LINK_TX_DELAY, tx->rate));
	} else {
		frame.rate = NARROW_RATE;
		memset(tx->narrow, 0, sizeof(tx->narrow));
		ops->frame(sender, &frame, tx->narrow + 2 * LINK_TX_DELAY);
		resampler_up(tx->narrow + LINK_TX_DELAY, mode->frame_ticks + 2 * LINK_TX_DELAY,
			     tx->rate, tx->skirted);
	}
	soften(tx, tx->skirted, mode->frame_ticks, 2 * LINK_TX_DELAY);
	join(tx, mode->frame_ticks, samples);
}

void link_tx_pause(struct link_tx *tx, int ticks, int16_t *samples)
{
	clear(tx, ticks);
	join(tx, ticks, samples);
}
