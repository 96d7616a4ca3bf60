// SPDX-License-Identifier: GPL-2.0-or-later
/* The sender of the voiced modes. Its tune and its babble go on from wherever they paused. */
#include <stdlib.h>

#include "link/sender.h"
#include "link/voiced/code.h"

/* As the narrow modes at their loudest. */
#define RMS 2500

struct voiced_tx {
	int syllable;
	struct babble babble;
};

static void *create(void)
{
	return calloc(1, sizeof(struct voiced_tx));
}

static void send_frame(void *sender, const struct sender_frame *frame, int16_t *samples)
{
	struct voiced_tx *tx = sender;
	const struct syllable *syllable = syllable_get(tx->syllable);
	uint8_t digits[SYLLABLE_MAX_SLOTS];
	struct babble_levels levels;

	voiced_encode(frame->mode, syllable, frame->bytes, digits);
	babble_speak(&tx->babble, syllable, RMS, &levels);
	voiced_synthesise(syllable, &levels, digits, samples);
	tx->syllable = (tx->syllable + 1) % SYLLABLE_COUNT;
}

const struct sender_ops voiced_sender = {
	.create = create,
	.destroy = free,
	.frame = send_frame,
};
