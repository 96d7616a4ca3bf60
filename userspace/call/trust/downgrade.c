// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/trust/downgrade.h"
#include "call/trust/limits.h"

void downgrade_begin_call(struct downgrade *guard)
{
	memset(&guard->in_call, 0, sizeof(guard->in_call));
}

void downgrade_note_dov(struct downgrade *guard, int64_t now)
{
	guard->in_call.dov_heard = true;
	guard->no_advice_until = now + WARY_FOR;
}

void downgrade_note_signal(struct downgrade *guard, bool heard, int64_t now)
{
	guard->in_call.signal_for = heard ? guard->in_call.signal_for + CALL_BLOCK_TICKS : 0;
	if (guard->in_call.signal_for >= SIGNAL_IS_DOV_AFTER)
		guard->no_advice_until = now + WARY_FOR;
}

void downgrade_note_loss(struct downgrade *guard, int64_t now)
{
	guard->in_call.speaker_shut_until = now + WARY_FOR;
	guard->no_advice_until = now + WARY_FOR;
}

bool downgrade_shuts_speaker(const struct downgrade *guard, int64_t now)
{
	const int64_t until = guard->in_call.speaker_shut_until;

	return until && (now < until || guard->strict);
}

bool downgrade_may_advise_clear(const struct downgrade *guard, int64_t now)
{
	return !guard->strict && now >= guard->no_advice_until;
}
