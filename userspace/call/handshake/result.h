/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a finished handshake gives: keys, digits, and what the two ends can do. */
#ifndef DOV_CALL_HANDSHAKE_RESULT_H
#define DOV_CALL_HANDSHAKE_RESULT_H

#include "call/handshake/outcome.h"
#include "call/pq/outcome.h"
#include "call/pq/retained.h"
#include "crypto/noise.h"

struct handshake_result {
	struct noise_result keys;
	char digits[CALL_DIGITS + 1];
	unsigned int modes; /* the numbered ones that both ends have */
	bool initiator;
	bool ml_kem; /* both ends have it */
	bool shared_key; /* the keys descend from one */
	struct retained retained; /* what we hold for this peer */
	int matched; /* the place of the one from which the keys descend, or RETAINED_NO_MATCH */
	enum call_secret secret;
};

#endif
