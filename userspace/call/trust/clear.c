// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "call/trust/clear.h"
#include "call/trust/limits.h"

void clear_begin_call(struct clear *clear, int64_t now)
{
	clear->hello_at = now;
}

/* A dov that was calling when the person chose the clear goes on without such a gap. */
void clear_note_hello(struct clear *clear, int64_t now)
{
	clear->stretch.hello_heard = true;
	clear->stretch.new_caller |= now - clear->hello_at >= NEW_CALLER_AFTER;
	clear->hello_at = now;
}

void clear_begin(struct clear *clear)
{
	memset(&clear->stretch, 0, sizeof(clear->stretch));
}

void clear_note_block(struct clear *clear, struct clear_sound sound)
{
	if (sound.tone)
		clear->stretch.mic_ignored_for = TONE_ECHO_WITHIN;
	else if (clear->stretch.mic_ignored_for)
		clear->stretch.mic_ignored_for -= CALL_BLOCK_TICKS;
	clear->stretch.lasted += CALL_BLOCK_TICKS;
	clear->stretch.silent_for += CALL_BLOCK_TICKS;
	clear->stretch.sounding_for += CALL_BLOCK_TICKS;
	if (!sound.received && (!sound.sent || clear->stretch.mic_ignored_for))
		clear->stretch.sounding_for = 0;
	if (clear->stretch.sounding_for > LONGEST_CLICK)
		clear->stretch.silent_for = 0;
	if (clear->sees_hang_up)
		clear->stretch.lasted = clear->stretch.silent_for = 0;
}

static int64_t time_left(const struct clear *clear)
{
	return MIN(CLEAR_FOR - clear->stretch.lasted, CLEAR_SILENT_FOR - clear->stretch.silent_for);
}

bool clear_is_over(const struct clear *clear)
{
	return clear->stretch.new_caller || time_left(clear) <= 0;
}

bool clear_ends_soon(const struct clear *clear)
{
	return time_left(clear) <= CLEAR_NOTICE;
}

bool clear_is_needless(const struct clear *clear)
{
	return clear->stretch.hello_heard;
}
