// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "call/trust/downgrade.h"
#include "call/trust/limits.h"

struct downgrade downgrade_start(const struct call_config *config)
{
	return (struct downgrade){ .strict = config->shared_key || config->trusted_only };
}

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

void downgrade_begin_clear(struct downgrade *guard)
{
	memset(&guard->in_clear, 0, sizeof(guard->in_clear));
}

void downgrade_note_hello(struct downgrade *guard)
{
	guard->in_clear.hello_heard = true;
}

/* By the variance, since a sound card's offset is no sound. */
static bool is_silent(const int16_t *line, int count)
{
	int64_t sum = 0, squares = 0;

	for (int i = 0; i < count; i++) {
		sum += line[i];
		squares += (int64_t)line[i] * line[i];
	}
	return squares - sum * sum / count < (int64_t)count * SILENT_LINE_RMS * SILENT_LINE_RMS;
}

bool downgrade_line_is_dead(struct downgrade *guard, const int16_t *line, int count)
{
	guard->in_clear.silent_for += CALL_BLOCK_TICKS;
	guard->in_clear.sounding_for += CALL_BLOCK_TICKS;
	if (is_silent(line, count))
		guard->in_clear.sounding_for = 0;
	if (guard->in_clear.sounding_for > LONGEST_CLICK)
		guard->in_clear.silent_for = 0;
	return guard->in_clear.silent_for >= CLEAR_SILENT_FOR;
}

void downgrade_get_status(const struct downgrade *guard, int64_t now, struct call_status *status)
{
	status->dov_heard = guard->in_call.dov_heard;
	status->may_advise_clear =
		status->state == CALL_CALLING && !guard->strict && now >= guard->no_advice_until;
	status->speaker_shut = status->state == CALL_CALLING && downgrade_shuts_speaker(guard, now);
	status->needlessly_clear = status->state == CALL_CLEAR && guard->in_clear.hello_heard;
}
