// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/line/suppressor.h"

#define FADE_COUNTS_FOR SECONDS(5)
#define CHIME_RINGS SECONDS(1) /* until the dropout that it left has ended */
#define FRAME_COUNTS_FOR MS_TO_TICKS(640)
#define NEXT_FRAME_WITHIN MS_TO_TICKS(200)
#define GAPS_COUNT_FOR SECONDS(5) /* after the latest frame */
#define GAPS_THAT_TELL 2

void suppressor_listen(struct suppressor *suppressor, const struct dropout *dropout,
		       bool ended_slow_fade)
{
	suppressor->now += CALL_BLOCK_TICKS;
	suppressor->fading = dropout_is_gradual(dropout);
	if (ended_slow_fade && suppressor->now >= suppressor->chimed_until)
		suppressor->faded_until = suppressor->now + FADE_COUNTS_FOR;
}

void suppressor_note_chime(struct suppressor *suppressor)
{
	suppressor->chimed_until = suppressor->now + CHIME_RINGS;
}

void suppressor_note_fragment(struct suppressor *suppressor, enum mode_id mode)
{
	const int64_t since = suppressor->now - suppressor->heard_at;

	if (!suppressor->heard_at || since >= GAPS_COUNT_FOR)
		suppressor->gaps = 0;
	else if (mode == MODE_700 && suppressor->heard == mode && since > NEXT_FRAME_WITHIN)
		suppressor->gaps++;
	suppressor->heard = mode;
	suppressor->heard_at = suppressor->now;
}

bool suppressor_has_faded(const struct suppressor *suppressor)
{
	return suppressor->now < suppressor->faded_until;
}

bool suppressor_passed_voiced(const struct suppressor *suppressor)
{
	return suppressor->heard == MODE_700_VOICED &&
	       suppressor->now - suppressor->heard_at < FRAME_COUNTS_FOR;
}

bool suppressor_may_have_cut(const struct suppressor *suppressor)
{
	return suppressor->fading || suppressor_has_faded(suppressor) ||
	       suppressor_passed_voiced(suppressor);
}

bool suppressor_leaves_gaps(const struct suppressor *suppressor)
{
	return suppressor->gaps >= GAPS_THAT_TELL;
}
