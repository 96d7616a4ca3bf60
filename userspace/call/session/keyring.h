/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a call's two directions share: a cipher for each mode, and the index's unit. */
#ifndef DOV_CALL_SESSION_KEYRING_H
#define DOV_CALL_SESSION_KEYRING_H

#include "crypto/frame.h"
#include "link/mode.h"

/* The ciphers of one direction. */
struct keyring {
	struct frame_cipher *ciphers[MODE_COUNT]; /* of the paper modes, or of the numbered ones */
};

/* Returns 0 or -ENOMEM. Either way, release the ring afterwards. */
int keyring_init(struct keyring *ring, bool paper);
void keyring_release(struct keyring *ring);

void keyring_set(struct keyring *ring, const struct key *root);
/* Gives @cipher the keys that a ring would have for that mode. */
void keyring_set_one(struct frame_cipher *cipher, const struct key *root, enum mode_id id);
void keyring_forget(struct keyring *ring);

/* The ticks for which one step of the index stands. */
int index_step(enum mode_id mode);

#endif
