/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a finished handshake gives: keys, digits, and what the two ends can do. */
#ifndef DOV_CALL_HANDSHAKE_RESULT_H
#define DOV_CALL_HANDSHAKE_RESULT_H

#include "call/handshake/outcome.h"
#include "crypto/noise.h"

struct handshake_result {
	struct noise_result keys;
	char digits[CALL_DIGITS + 1];
	unsigned int modes; /* the numbered ones that both ends have */
};

#endif
