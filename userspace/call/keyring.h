/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a call's two directions share: a cipher for each mode, and the frame's fields. */
#ifndef DOV_CALL_KEYRING_H
#define DOV_CALL_KEYRING_H

#include "crypto/frame.h"
#include "link/mode.h"

/* The control bits: the frame's kind above, and the mode that its sender wants to receive. */
#define CONTROL_WANT_MASK 3
#define CONTROL_KIND_SHIFT 2
/* A frame of any other kind is authentic, but is not played. */
#define CONTROL_KIND_SPEECH 0

/* The ciphers of one direction. */
struct keyring {
	struct frame_cipher *ciphers[MODE_COUNT]; /* NULL for a mode of the other family */
};

/* Returns 0 or -ENOMEM. Either way, release the ring afterwards. */
int keyring_init(struct keyring *ring, bool paper);
void keyring_release(struct keyring *ring);

void keyring_set(struct keyring *ring, const struct key *root);
void keyring_forget(struct keyring *ring);

/* The samples for which one step of the index stands. */
int index_step(enum mode_id mode);

#endif
