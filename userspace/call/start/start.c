// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/start/start.h"

/* Whether the far end's frames show that it hears us. */
static enum reach our_reach(const struct start *start, const struct suppressor *suppressor)
{
	if (bearer_is_advised(&start->bearer))
		return REACH_SEEN;
	/*
	 * A poor codec is reason enough for a voiced frame to go unheard, and for a plain one so is
	 * a suppressor like the far end's. Once a chime has been tried, a voiced frame shows one.
	 */
	if (start->sent_voiced || suppressor_has_faded(suppressor) ||
	    (suppressor_passed_voiced(suppressor) && start_machine_has_chimed(&start->machine)))
		return REACH_UNKNOWN;
	return bearer_is_hearing(&start->bearer) ? REACH_DENIED : REACH_UNKNOWN;
}

void start_listen(struct start *start, struct monitor *monitor, const int16_t *line, int rate,
		  bool done)
{
	enum line_sound sound = chime_classify(line, rate);
	struct start_input input = { .line = &monitor->activity, .done = done };

	/* A suppressor may leave a signal faint, and yet whole. Nobody is muted then. */
	if (done && sound == SOUND_NONE && suppressor_passes_frames(&monitor->suppressor))
		sound = SOUND_SIGNAL;
	monitor_note_sound(monitor, sound, start_machine_chimes(&start->machine));
	input.reach = our_reach(start, &monitor->suppressor);
	input.readable = bearer_is_hearing_fast(&start->bearer);
	if (start_machine_step(&start->machine, &input))
		bearer_expect_fast(&start->bearer);
	/* Between turns no frame is due, so no advice lapses. */
	if (!start->machine.taking_turns || sound == SOUND_SIGNAL)
		bearer_tick(&start->bearer, CALL_BLOCK_TICKS);
}

void start_hear(struct start *start, struct monitor *monitor, const struct link_frame *frame)
{
	suppressor_note_fragment(&monitor->suppressor, frame->mode);
	bearer_hear(&start->bearer, frame->mode, frame->bytes,
		    monitor_has_seen(monitor, DROPOUT_FADE),
		    suppressor_leaves_gaps(&monitor->suppressor));
}

/*
 * An unsettled canceller mutes or distorts whatever shares a frequency with its speaker. So both
 * ends keep to mode 700, and the responder raises it.
 */
static bool splits_band(const struct start *start, const struct handshake *hs)
{
	return start_machine_canceller_unsettled(&start->machine) && !start->machine.taking_turns &&
	       handshake_paired(hs);
}

static enum mode_id choose_bearer(struct start *start, const struct handshake *hs, uint8_t *bytes)
{
	const enum handshake_signal signal = handshake_signal(hs);

	if (start->machine.taking_turns)
		return bearer_next_fast(&start->bearer, bytes);
	/* Message 1 can overtake the hello, and its advice shows as much. */
	if (signal == HANDSHAKE_ANY || bearer_is_advised(&start->bearer))
		return bearer_next(&start->bearer, bytes);
	return signal == HANDSHAKE_VOICED ? MODE_700_VOICED : MODE_700;
}

bool start_next_frame(struct start *start, struct handshake *hs, enum mode_id *mode, uint8_t *bytes)
{
	const bool keyed = handshake_result(hs);

	start->sent_voiced = false;
	if (!keyed && !start_machine_take_frame(&start->machine, handshake_round(hs)))
		return false;
	if (!handshake_next_frame(hs, bytes))
		return false;
	*mode = choose_bearer(start, hs, bytes);
	if (*mode == MODE_3200 && keyed && splits_band(start, hs))
		*mode = MODE_700;
	start->sent_voiced = *mode == MODE_700_VOICED;
	chime_stir(&start->chime, bytes, mode_get(*mode)->frame_bytes);
	return true;
}

bool start_sends_raised(const struct start *start, const struct handshake *hs)
{
	return splits_band(start, hs) && !handshake_initiates(hs);
}

/* The responder may know its part before we know ours. */
bool start_may_hear_raised(const struct start *start, const struct handshake *hs)
{
	return handshake_paired(hs) ? handshake_initiates(hs) :
				      start_machine_has_chimed(&start->machine);
}

bool start_awaits_canceller(const struct start *start)
{
	return start->machine.taking_turns || start_machine_canceller_unsettled(&start->machine);
}

/* Our canceller can learn only while the far end's chime sounds in our speaker. */
void start_chime(struct start *start, const struct monitor *monitor, int16_t *line, int rate,
		 bool keyed)
{
	const enum start_state state = start->machine.state;
	enum chime_form form = CHIME_NONE;

	if (keyed ? state == START_REMIND : start_machine_chimes(&start->machine))
		form = state != START_CHIME || monitor->activity.tone_for ? CHIME_MASKED :
									    CHIME_BARE;
	chime_send(&start->chime, line, rate, form);
}
