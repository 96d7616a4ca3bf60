// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/turns.h"
#include "call/call.h"
#include "call/limits.h"

static int count_up(int ticks)
{
	return MIN(ticks + CALL_BLOCK_TICKS, CANCELLER_SETTLES_AFTER);
}

static void follow(struct turns *turns, enum line_sound sound)
{
	turns->age = count_up(turns->age);
	turns->tone_for = sound == SOUND_TONE ? count_up(turns->tone_for) : 0;
	turns->quiet_for = sound == SOUND_NONE ? count_up(turns->quiet_for) : 0;
	if (sound != SOUND_NONE)
		turns->sounded = count_up(turns->sounded);
	if (sound != SOUND_SIGNAL) {
		turns->gap_for = count_up(turns->gap_for);
		return;
	}
	turns->signal_for = count_up(turns->gap_for < SCRAP_ENDS_AFTER ? turns->signal_for : 0);
	turns->gap_for = 0;
}

static void enter(struct turns *turns, enum turn turn)
{
	turns->turn = turn;
	turns->age = turns->frames = 0;
	if (turn == TURN_NONE) {
		turns->taking = turns->chimed = false;
		turns->denied_for = turns->missed = turns->taken = 0;
	}
}

/* Two cancellers that mute their ends by turns leave scraps of the signal. */
static bool follows_scrap(const struct turns *turns)
{
	return turns->gap_for == SCRAP_ENDS_AFTER && !turns->tone_for &&
	       turns->signal_for >= SCRAP_AT_LEAST && turns->signal_for <= SCRAP_AT_MOST;
}

static void watch_for_canceller(struct turns *turns, enum reach reach)
{
	if (turns->suspicions == MOST_SUSPICIONS || (turns->suspicions && turns->age < CHIME_APART))
		return;
	if (reach == REACH_SEEN)
		turns->denied_for = 0;
	else if (reach == REACH_DENIED)
		turns->denied_for = count_up(turns->denied_for);
	if (follows_scrap(turns) || turns->denied_for >= CHIME_AFTER_UNHEARD) {
		turns->suspicions++;
		enter(turns, TURN_CHIME);
	}
}

/* A far end that heard us, and was heard right up to its chime, was only kept waiting. */
static bool is_called(const struct turns *turns, enum reach reach)
{
	const bool unbroken = turns->signal_for > SCRAP_AT_MOST &&
			      turns->gap_for < turns->tone_for + SCRAP_ENDS_AFTER;

	return turns->tone_for == CHIME_KNOWN_AFTER && (!turns->answered || !turns->taking) &&
	       (turns->taking || !unbroken || reach != REACH_SEEN);
}

/* One answer is enough. More would teach the canceller that there is a room. */
static void answer(struct turns *turns)
{
	turns->chimed |= turns->turn == TURN_CHIME && turns->age >= CHIME_HEARD_AFTER;
	turns->taking = true;
	enter(turns, turns->answered ? TURN_LISTEN : TURN_ANSWER);
	turns->answered = true;
}

static void end_chime(struct turns *turns)
{
	if (turns->age >= CHIME_FOR && turns->gap_for >= TURN_GUARD) {
		turns->taking = turns->chimed = true;
		enter(turns, TURN_SEND);
	} else if (turns->age >= CHIME_AT_MOST && !turns->gap_for) {
		enter(turns, TURN_NONE);
	}
}

static void await_turn(struct turns *turns)
{
	const bool quiet = turns->quiet_for >= TURN_GUARD;
	/* Until our first turn, it was the far end's chime that made us listen. */
	const bool sounded = turns->quiet_for <= turns->age || !turns->taken;

	if (quiet && sounded)
		turns->missed = 0;
	else if (turns->age >= (quiet ? TURN_WITHIN : TURN_AT_MOST))
		turns->missed++;
	else
		return;
	/* A far end that never chimed was not waiting for us. */
	if (turns->missed > (turns->answered ? TURNS_MISSED_AT_MOST : 0))
		enter(turns, TURN_NONE);
	else
		enter(turns, turns->chimed ? TURN_SEND : TURN_CHIME);
}

bool turns_listen(struct turns *turns, enum line_sound sound, enum reach reach)
{
	const bool was_taking = turns->taking;

	follow(turns, sound);
	/* Each delay that a canceller finds has it start afresh. */
	if (turns->tone_for == CHIME_KNOWN_AFTER && reach != REACH_MOOT)
		turns->sounded = 0;
	if (reach == REACH_MOOT)
		enter(turns, TURN_NONE);
	else if (is_called(turns, reach))
		answer(turns);
	else if (turns->turn == TURN_NONE)
		watch_for_canceller(turns, reach);
	else if (turns->turn == TURN_CHIME)
		end_chime(turns);
	else if (turns->turn == TURN_ANSWER && turns->age >= CHIME_ANSWER_FOR)
		enter(turns, TURN_LISTEN);
	else if (turns->turn == TURN_LISTEN)
		await_turn(turns);
	return turns->taking && !was_taking;
}

bool turns_chime(const struct turns *turns)
{
	return turns->turn == TURN_CHIME || turns->turn == TURN_ANSWER;
}

/* A canceller that is slow to let go takes the first frames, so each turn is longer than the last.
 */
bool turns_take_frame(struct turns *turns, int round)
{
	if (turns->turn != TURN_SEND)
		return turns->turn == TURN_NONE;
	if (turns->frames++ < round + MIN(turns->taken, TURN_SPARE_FRAMES))
		return true;
	turns->taken++;
	enter(turns, TURN_LISTEN);
	return false;
}

bool turns_are_taken(const struct turns *turns)
{
	return turns->taking;
}

bool turns_met_canceller(const struct turns *turns)
{
	return turns->answered;
}

bool turns_canceller_unsettled(const struct turns *turns)
{
	return turns->answered && turns->sounded < CANCELLER_SETTLES_AFTER;
}
