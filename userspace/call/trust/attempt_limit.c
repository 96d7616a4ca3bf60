// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/trust/attempt_limit.h"

void reveals_note_peer(struct reveals *reveals, bool named, int ticks)
{
	reveals->named = named;
	reveals->secure_for += ticks;
}

bool reveals_follow(struct reveals *reveals, unsigned int spent, int64_t now)
{
	int64_t *until = reveals->counts_until;
	bool wasted = false;

	for (; reveals->spent != spent; reveals->spent++) {
		if (!reveals->named && reveals->secure_for < DIGITS_READ_WITHIN) {
			memmove(until + 1, until, (WASTED_LIMIT - 1) * sizeof(*until));
			until[0] = now + WASTED_WINDOW;
			wasted = true;
		}
		reveals->named = false;
		reveals->secure_for = 0;
	}
	return wasted && reveals_are_too_many(reveals, now);
}

bool reveals_are_too_many(const struct reveals *reveals, int64_t now)
{
	return now < reveals->counts_until[WASTED_LIMIT - 1];
}
