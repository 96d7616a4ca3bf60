// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/far_end.h"
#include "base/util.h"
#include "call/limits.h"

void far_end_note_frame(struct far_end *far)
{
	*far = (struct far_end){ 0 };
}

/* Music passes for a signal now and then, but not for most of the time. */
void far_end_listen(struct far_end *far, bool signal)
{
	const int change = signal ? CALL_BLOCK_TICKS : -CALL_BLOCK_TICKS;

	far->missed_for += CALL_BLOCK_TICKS;
	far->unread_for = CLAMP(far->unread_for + change, 0, OUT_OF_STEP_AFTER);
	if (far->missed_for < LOST_AFTER || !far->unread_for)
		far->unreadable = false;
	if (far->unread_for >= MIN(far->missed_for * 3 / 4, UNREADABLE_AFTER))
		far->unreadable = true;
}

bool far_end_seems_muted(const struct far_end *far)
{
	return far->missed_for >= LOST_AFTER && !far->unreadable;
}

bool far_end_is_out_of_step(const struct far_end *far)
{
	return far->unread_for == OUT_OF_STEP_AFTER;
}

/* A codec may spoil the echo of a short hello, but leaves some sound in its place. */
void far_end_seek_echo(struct far_end *far, struct echo_signs signs)
{
	far->silent_for =
		signs.sounding ? 0 : MIN(far->silent_for + CALL_BLOCK_TICKS, ECHO_DUE_WITHIN);
	if (signs.own_signal)
		far->echo_left = ECHO_REMEMBERED_FOR;
	else if (far->silent_for == ECHO_DUE_WITHIN)
		far->echo_left = 0;
	else if (far->echo_left)
		far->echo_left -= CALL_BLOCK_TICKS;
	far->is_echo = far->echo_left && (far->is_echo || signs.verdict_due);
}
