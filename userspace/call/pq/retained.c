// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/pq/retained.h"

bool retained_has(const struct retained *retained, int place)
{
	static const struct key empty;

	return !secret_equal(&retained->secrets[place], &empty, KEY_BYTES);
}

int retained_match(const struct retained *retained, const struct retained_hints *ours,
		   const struct retained_hints *theirs)
{
	for (int hint = 0; hint < RETAINED_SECRETS; hint++)
		for (int place = 0; place < RETAINED_SECRETS; place++)
			if (retained_has(retained, place) &&
			    secret_equal(ours->hints[place], theirs->hints[hint],
					 RETAINED_HINT_BYTES))
				return place;
	return RETAINED_NO_MATCH;
}

/*
 * The call may be cut before the peer has the new secret, so the one that matched stays. With no
 * match the newest stays, which the peer may have on another computer.
 */
void retained_renew(struct retained *retained, int matched, const struct key *secret)
{
	if (matched != 1)
		retained->secrets[1] = retained->secrets[0];
	retained->secrets[0] = *secret;
}
