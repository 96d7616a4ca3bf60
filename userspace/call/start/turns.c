// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/start/turns.h"
#include "base/ticks.h"
#include "call/start/limits.h"

static int count_up(int ticks)
{
	return MIN(ticks + CALL_BLOCK_TICKS, CANCELLER_SETTLES_AFTER);
}

static void follow(struct turns *turns, enum line_sound sound)
{
	const bool quiet = sound == SOUND_NONE || sound == SOUND_FADED;

	turns->cut = sound == SOUND_NONE;
	turns->age = count_up(turns->age);
	turns->tone_for = sound == SOUND_TONE ? count_up(turns->tone_for) : 0;
	turns->quiet_for = quiet ? count_up(turns->quiet_for) : 0;
	if (turns->quiet_for >= SCRAP_AT_MOST)
		turns->longest = 0;
	if (!quiet)
		turns->sounded = count_up(turns->sounded);
	if (sound != SOUND_SIGNAL) {
		turns->gap_for = count_up(turns->gap_for);
		return;
	}
	turns->signal_for = count_up(turns->gap_for < SCRAP_ENDS_AFTER ? turns->signal_for : 0);
	turns->longest = MAX(turns->longest, turns->signal_for);
	turns->gap_for = 0;
}

static void enter(struct turns *turns, enum turn turn)
{
	turns->turn = turn;
	turns->age = turns->frames = 0;
	if (turn == TURN_NONE) {
		turns->taking = turns->chimed = false;
		turns->denied_for = turns->taken = 0;
	}
}

/* Two cancellers that mute their ends by turns leave only scraps, and cut them off at once. */
static bool follows_scrap(const struct turns *turns)
{
	return turns->gap_for == SCRAP_ENDS_AFTER && turns->cut &&
	       turns->signal_for >= SCRAP_AT_LEAST && turns->longest <= SCRAP_AT_MOST;
}

static void watch_for_canceller(struct turns *turns, enum reach reach)
{
	if (turns->suspicions == MOST_CHIMES || (turns->suspicions && turns->age < CHIME_APART))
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

	if (turns->tone_for != CHIME_KNOWN_AFTER)
		return false;
	if (turns->taking)
		return !turns->answered;
	return turns->calls < MOST_CHIMES && (!unbroken || reach != REACH_SEEN);
}

/* One answer is enough. More would teach the canceller that there is a room. */
static void answer(struct turns *turns)
{
	turns->chimed |= turns->turn == TURN_CHIME && turns->age >= CHIME_HEARD_AFTER;
	turns->taking = true;
	turns->calls++;
	enter(turns, turns->answered ? TURN_LISTEN : TURN_ANSWER);
	turns->answered = turns->met = true;
}

/* A far end that was sending, and has stopped for our chime, is waiting for our turn. */
static void end_chime(struct turns *turns)
{
	if (turns->age >= CHIME_FOR && turns->gap_for >= TURN_GUARD) {
		turns->taking |= turns->gap_for < turns->age;
		turns->chimed = true;
		enter(turns, turns->taking ? TURN_SEND : TURN_NONE);
	} else if (turns->age >= CHIME_AT_MOST && !turns->gap_for) {
		enter(turns, TURN_NONE);
	}
}

/* Turns are quick only while they are short and get through, so otherwise they are given up. */
static void await_turn(struct turns *turns, enum reach reach, bool readable)
{
	const bool quiet = turns->quiet_for >= TURN_GUARD;
	/* Before our first turn, the far end's was its chime. */
	const bool had_turn = quiet && (!turns->taken || turns->quiet_for <= turns->age);
	const bool sends_on =
		!turns->chimed && !turns->gap_for && turns->signal_for >= FIRST_TURN_AT_MOST;
	/* A turn that began too soon after ours can say nothing of it. */
	const bool unheard = reach == REACH_DENIED &&
			     turns->age > turns->signal_for + turns->gap_for + TURN_GUARD;

	if (!had_turn && !sends_on && turns->age < (quiet ? TURN_WITHIN : TURN_AT_MOST))
		return;
	/* Lost packets may have hidden its chime from us, but not from the canceller. */
	turns->met |= turns->taken && had_turn && readable;
	turns->missed += turns->taken && (!had_turn || !readable || unheard);
	if (!turns->chimed)
		enter(turns, TURN_CHIME);
	else if (quiet && turns->taken < MOST_TURNS &&
		 turns->missed <= (turns->answered ? MOST_TURNS_MISSED : 0))
		enter(turns, TURN_SEND);
	else
		enter(turns, TURN_NONE);
}

/* A canceller can miss its delay, or forget it, and then mutes its end again until it settles. */
static void remind(struct turns *turns)
{
	const bool asked = turns->tone_for == CHIME_KNOWN_AFTER && turns->age >= REMIND_AFTER;
	const bool deaf = turns->quiet_for >= REMIND_AFTER && turns->age >= REMINDERS_APART;

	if (turns->turn == TURN_REMIND && turns->age >= REMINDER_FOR)
		turns->turn = TURN_NONE;
	if ((asked || deaf) && turns_canceller_unsettled(turns) && turns->reminders < MOST_CHIMES) {
		turns->reminders++;
		turns->sounded = 0;
		enter(turns, TURN_REMIND);
	}
}

bool turns_listen(struct turns *turns, enum line_sound sound, enum reach reach, bool readable)
{
	const bool was_taking = turns->taking;

	follow(turns, sound);
	/* Each delay that a canceller finds has it start afresh. */
	if (turns->tone_for == CHIME_KNOWN_AFTER && reach != REACH_MOOT)
		turns->sounded = 0;
	if (reach == REACH_MOOT && (turns->turn == TURN_NONE || turns->turn == TURN_REMIND))
		remind(turns);
	else if (reach == REACH_MOOT || turns->turn == TURN_REMIND)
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
		await_turn(turns, reach, readable);
	return turns->taking && !was_taking;
}

bool turns_chime(const struct turns *turns)
{
	return turns->turn == TURN_CHIME || turns->turn == TURN_ANSWER;
}

bool turns_chime_meets_far_one(const struct turns *turns)
{
	return turns->turn == TURN_ANSWER || turns->tone_for;
}

bool turns_remind(const struct turns *turns)
{
	return turns->turn == TURN_REMIND;
}

/* A canceller that is slow to let go takes the first frames, so each turn is longer. */
bool turns_take_frame(struct turns *turns, int round)
{
	if (turns->turn != TURN_SEND)
		return turns->turn == TURN_NONE || turns->turn == TURN_REMIND;
	if (turns->frames++ < round + TURN_SPARE_FRAMES + turns->taken)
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
	return turns->met;
}

bool turns_canceller_unsettled(const struct turns *turns)
{
	return turns->met && turns->sounded < CANCELLER_SETTLES_AFTER;
}

bool turns_suspect_canceller(const struct turns *turns)
{
	return turns->suspicions || turns->calls;
}
