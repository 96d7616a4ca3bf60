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
		ring->ciphers[id] = paper ? frame_cipher_create() : frame_cipher_create_numbered();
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

void keyring_set_one(struct frame_cipher *cipher, const struct key *root, enum mode_id id)
{
	const struct mode *mode = mode_get(id);

	frame_cipher_set_key(cipher, root, mode->name, mode->payload_bytes, mode->paper);
	frame_cipher_set_control_bits(cipher, CONTROL_BITS);
}

void keyring_set(struct keyring *ring, const struct key *root)
{
	for (int id = 0; id < MODE_COUNT; id++)
		if (ring->ciphers[id])
			keyring_set_one(ring->ciphers[id], root, id);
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
