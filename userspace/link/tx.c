// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "link/ratio.h"
#include "link/sender.h"

static const struct sender_ops *const families[FAMILY_COUNT] = {
	[FAMILY_NARROW] = &narrow_sender,
	[FAMILY_VOICED] = &voiced_sender,
	[FAMILY_WIDE] = &wide_sender,
};

struct link_tx {
	void *senders[FAMILY_COUNT];
	int rate;
	bool envelope, after_voiced;
	/* A frame at NARROW_RATE, between the end of the last one and a guess at the next. */
	int16_t padded[MODE_MAX_FRAME_TICKS + 2 * RATIO_REACH];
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
	tx->rate = rate;
}

void link_tx_set_envelope(struct link_tx *tx, bool on)
{
	tx->envelope = on;
}

void link_tx_frame(struct link_tx *tx, enum mode_id id, const uint8_t *bytes, int16_t *samples)
{
	const struct mode *mode = mode_get(id);
	const struct sender_ops *ops = families[mode->family];
	struct sender_frame frame = { id, bytes, tx->rate, tx->envelope, tx->after_voiced };
	int16_t *narrow = tx->padded + RATIO_REACH;
	const size_t edge = RATIO_REACH * sizeof(*narrow);

	tx->after_voiced = mode->family == FAMILY_VOICED;
	if (ops->any_rate || tx->rate == NARROW_RATE) {
		ops->frame(tx->senders[mode->family], &frame, samples);
		memset(tx->padded, 0, edge);
		return;
	}
	frame.rate = NARROW_RATE;
	ops->frame(tx->senders[mode->family], &frame, narrow);
	/* Conversion adds no delay, since the next frame will most likely start as this one did. */
	memcpy(narrow + mode->frame_ticks, narrow, edge);
	ratio_up(narrow, mode->frame_ticks, tx->rate, samples);
	memcpy(tx->padded, tx->padded + mode->frame_ticks, edge);
}
