// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>

#include "call/session/keyring.h"
#include "call/session/limits.h"

int keyring_init(struct keyring *ring, bool paper)
{
	*ring = (struct keyring){ 0 };
	for (int id = 0; id < MODE_COUNT; id++) {
		if (mode_get(id)->paper != paper)
			continue;
		ring->ciphers[id] = frame_cipher_create();
		if (!ring->ciphers[id])
			return -ENOMEM;
	}
	return 0;
}

void keyring_release(struct keyring *ring)
{
	for (int id = 0; id < MODE_COUNT; id++)
		frame_cipher_destroy(ring->ciphers[id]);
}

void keyring_set(struct keyring *ring, const struct key *root)
{
	for (int id = 0; id < MODE_COUNT; id++) {
		const struct mode *mode = mode_get(id);

		if (!ring->ciphers[id])
			continue;
		frame_cipher_set_key(ring->ciphers[id], root, mode->name, mode->payload_bytes,
				     mode->paper);
		frame_cipher_set_control_bits(ring->ciphers[id], CONTROL_BITS);
	}
}

void keyring_forget(struct keyring *ring)
{
	for (int id = 0; id < MODE_COUNT; id++)
		if (ring->ciphers[id])
			frame_cipher_forget(ring->ciphers[id]);
}

int index_step(enum mode_id mode)
{
	return mode_get(mode)->paper ? mode_get(mode)->frame_ticks : INDEX_STEP;
}
