/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Numbers and seals the frames that a call sends, and knows them again if they come back. */
#ifndef DOV_CALL_SESSION_SEALER_H
#define DOV_CALL_SESSION_SEALER_H

#include "call/session/keyring.h"
#include "call/session/limits.h"

struct sealer {
	struct keyring keys;
	uint64_t time; /* at which the next frame starts; the first after a handshake starts at 0 */
	uint64_t recent[RECENT_FRAMES]; /* the first bytes of each */
	uint64_t sealed;
};

/* Starts the index again. @root must never have been used. */
void sealer_start(struct sealer *sealer, const struct key *root);
/* The same, but the index runs on. */
void sealer_change_root(struct sealer *sealer, const struct key *root);

/* Seals the next frame, and returns its index. */
uint64_t sealer_seal(struct sealer *sealer, enum mode_id mode, bool marked, unsigned int control,
		     const uint8_t *payload, uint8_t *frame);

/* Whether @frame is one of ours from the last few seconds. */
bool sealer_made(const struct sealer *sealer, const uint8_t *frame);

#endif
