// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/trust/attempt_limit.h"

void attempt_limit_note_peer(struct attempt_limit *attempts, bool named, int ticks)
{
	attempts->named = named;
	attempts->secure_for += ticks;
}

bool attempt_limit_follow(struct attempt_limit *attempts, unsigned int spent, int64_t now)
{
	int64_t *until = attempts->counts_until;
	bool wasted = false;

	for (; attempts->spent != spent; attempts->spent++) {
		if (!attempts->named && attempts->secure_for < DIGITS_READ_WITHIN) {
			memmove(until + 1, until, (WASTED_LIMIT - 1) * sizeof(*until));
			until[0] = now + WASTED_WINDOW;
			wasted = true;
		}
		attempts->named = false;
		attempts->secure_for = 0;
	}
	return wasted && attempt_limit_is_reached(attempts, now);
}

bool attempt_limit_is_reached(const struct attempt_limit *attempts, int64_t now)
{
	return now < attempts->counts_until[WASTED_LIMIT - 1];
}
