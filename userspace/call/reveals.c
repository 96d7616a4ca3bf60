// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/reveals.h"

static int count_wasted(const struct reveals *reveals, int64_t now)
{
	int count = 0;

	while (count < REVEALS_KEPT && now < reveals->counts_until[count])
		count++;
	return count;
}

void reveals_note_secure(struct reveals *reveals, int ticks)
{
	reveals->secure_for += ticks;
}

bool reveals_spend(struct reveals *reveals, bool named, int64_t now)
{
	const bool wasted = !named && reveals->secure_for < DIGITS_READ_WITHIN;
	int64_t *until = reveals->counts_until;

	reveals->secure_for = 0;
	if (!wasted)
		return false;
	memmove(until + 1, until, (REVEALS_KEPT - 1) * sizeof(*until));
	until[0] = now + WASTED_WINDOW;
	if (reveals_are_too_many(reveals, now))
		reveals->held_until =
			now + (HOLD_FIRST << (count_wasted(reveals, now) - WASTED_LIMIT));
	return true;
}

bool reveals_are_too_many(const struct reveals *reveals, int64_t now)
{
	return count_wasted(reveals, now) >= WASTED_LIMIT;
}

int64_t reveals_hold_off(const struct reveals *reveals, int64_t now)
{
	return MAX(reveals->held_until - now, 0);
}
