/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The secrets that an end retains for one peer, and the rules that keep two ends in step. */
#ifndef DOV_CALL_PQ_RETAINED_H
#define DOV_CALL_PQ_RETAINED_H

#include "crypto/secret.h"

#define RETAINED_SECRETS 2
#define RETAINED_NO_MATCH (-1)
#define RETAINED_HINT_BYTES 3

/* The newest first. A place of all zeros is empty. Each secret descends from ML-KEM. */
struct retained {
	struct key secrets[RETAINED_SECRETS];
};

/* What names those secrets in one handshake. That of an empty place is zeros. */
struct retained_hints {
	uint8_t hints[RETAINED_SECRETS][RETAINED_HINT_BYTES];
};

bool retained_has(const struct retained *retained, int place);

/* The place of the secret that the first of @theirs to name any names, or RETAINED_NO_MATCH. */
int retained_match(const struct retained *retained, const struct retained_hints *ours,
		   const struct retained_hints *theirs);

/* Takes the secret of a new exchange, in a call that began with the one at @matched. */
void retained_renew(struct retained *retained, int matched, const struct key *secret);

#endif
