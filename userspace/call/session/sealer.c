// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/session/sealer.h"

/* In every mode these bytes are ciphertext, so two frames all but never share them. */
static uint64_t fingerprint(const uint8_t *frame)
{
	uint64_t first;

	memcpy(&first, frame, sizeof(first));
	return first;
}

void sealer_start(struct sealer *sealer, const struct key *root)
{
	keyring_set(&sealer->keys, root);
	sealer->time = 0;
}

void sealer_change_root(struct sealer *sealer, const struct key *root)
{
	keyring_set(&sealer->keys, root);
}

uint64_t sealer_seal(struct sealer *sealer, enum mode_id mode, bool marked, unsigned int control,
		     const uint8_t *payload, uint8_t *frame)
{
	uint64_t index = sealer->time / index_step(mode);

	frame_seal_as(sealer->keys.ciphers[mode], marked ? FRAME_MARKED : FRAME_PLAIN, index,
		      control, payload, frame);
	sealer->time += mode_get(mode)->frame_ticks;
	sealer->recent[sealer->sealed++ % RECENT_FRAMES] = fingerprint(frame);
	return index;
}

bool sealer_made(const struct sealer *sealer, const uint8_t *frame)
{
	uint64_t first = fingerprint(frame);

	for (uint64_t i = 0; i < MIN(sealer->sealed, RECENT_FRAMES); i++)
		if (sealer->recent[i] == first)
			return true;
	return false;
}
