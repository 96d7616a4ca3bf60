// SPDX-License-Identifier: GPL-2.0-or-later
/* Each state has a function, which takes one block's input and returns the next state. */
#include "call/start/limits.h"
#include "call/start/state_machine.h"

static int count_up(int ticks)
{
	return MIN(ticks + CALL_BLOCK_TICKS, CANCELLER_SETTLES_AFTER);
}

static bool far_chime_begins(const struct start_input *in)
{
	return in->line->tone_for == CHIME_KNOWN_AFTER;
}

static enum start_state in_open(struct start_machine *m, const struct start_input *in)
{
	if (m->suspicions == MOST_CHIMES || (m->suspicions && m->age < CHIME_APART))
		return START_OPEN;
	if (in->reach == REACH_SEEN)
		m->denied_for = 0;
	else if (in->reach == REACH_DENIED)
		m->denied_for = count_up(m->denied_for);
	if (!activity_follows_scrap(in->line) && m->denied_for < CHIME_AFTER_UNHEARD)
		return START_OPEN;
	m->suspicions++;
	return START_CHIME;
}

/* A far end that was sending, and has stopped for our chime, is waiting for our turn. */
static enum start_state in_chime(struct start_machine *m, const struct start_input *in)
{
	const int gap_for = in->line->gap_for;

	if (m->age < CHIME_FOR || gap_for < TURN_GUARD)
		return m->age >= CHIME_AT_MOST && !gap_for ? START_OPEN : START_CHIME;
	m->taking_turns |= gap_for < m->age;
	m->chimed = true;
	return m->taking_turns ? START_SEND : START_OPEN;
}

static enum start_state in_answer(struct start_machine *m, const struct start_input *in)
{
	(void)in;
	return m->age >= CHIME_ANSWER_FOR ? START_LISTEN : START_ANSWER;
}

/* Turns are quick only while they are short and get through, so otherwise they are given up. */
static enum start_state in_listen(struct start_machine *m, const struct start_input *in)
{
	const struct activity *line = in->line;
	const bool quiet = line->quiet_for >= TURN_GUARD;
	/* Before our first turn, the far end's was its chime. */
	const bool had_turn = quiet && (!m->turns || line->quiet_for <= m->age);
	const bool sends_on =
		!m->chimed && !line->gap_for && line->signal_for >= FIRST_TURN_AT_MOST;
	/* A turn that began too soon after ours can say nothing of it. */
	const bool unheard =
		in->reach == REACH_DENIED && m->age > line->signal_for + line->gap_for + TURN_GUARD;

	if (!had_turn && !sends_on && m->age < (quiet ? TURN_WITHIN : TURN_AT_MOST))
		return START_LISTEN;
	/* Lost packets may have hidden its chime from us, but not from the canceller. */
	m->met |= m->turns && had_turn && in->readable;
	m->missed += m->turns && (!had_turn || !in->readable || unheard);
	if (!m->chimed)
		return START_CHIME;
	if (quiet && m->turns < MOST_TURNS && m->missed <= (m->answered ? MOST_TURNS_MISSED : 0))
		return START_SEND;
	return START_OPEN;
}

/* It ends with its last frame, in start_machine_take_frame(). */
static enum start_state in_send(struct start_machine *m, const struct start_input *in)
{
	(void)in;
	return m->state;
}

/* A canceller can miss its delay, or forget it, and then mutes its end again until it settles. */
static enum start_state in_done(struct start_machine *m, const struct start_input *in)
{
	const bool asked = far_chime_begins(in) && m->age >= REMIND_AFTER;
	const bool deaf = in->line->quiet_for >= REMIND_AFTER && m->age >= REMINDERS_APART;

	if (!(asked || deaf) || !start_machine_canceller_unsettled(m) ||
	    m->reminders == MOST_CHIMES)
		return START_DONE;
	m->reminders++;
	m->sounded = 0;
	return START_REMIND;
}

static enum start_state in_remind(struct start_machine *m, const struct start_input *in)
{
	(void)in;
	return m->age >= REMINDER_FOR ? START_DONE : START_REMIND;
}

static enum start_state (*const states[])(struct start_machine *, const struct start_input *) = {
	[START_OPEN] = in_open,	    [START_CHIME] = in_chime, [START_ANSWER] = in_answer,
	[START_LISTEN] = in_listen, [START_SEND] = in_send,   [START_DONE] = in_done,
	[START_REMIND] = in_remind,
};

static void enter(struct start_machine *m, enum start_state state)
{
	/* The pause between reminders counts from the start of the last. */
	if (m->state != START_REMIND || state != START_DONE)
		m->age = 0;
	m->state = state;
	m->frames = 0;
	if (state == START_OPEN || state == START_DONE) {
		m->taking_turns = m->chimed = false;
		m->denied_for = m->turns = 0;
	}
}

/* A far end that heard us, and was heard right up to its chime, was only kept waiting. */
static bool is_called(const struct start_machine *m, const struct start_input *in)
{
	if (!far_chime_begins(in))
		return false;
	if (m->taking_turns)
		return !m->answered;
	return m->calls < MOST_CHIMES &&
	       (!activity_ran_up_to_tone(in->line) || in->reach != REACH_SEEN);
}

/* One answer is enough. More would teach the canceller that there is a room. */
static void answer(struct start_machine *m)
{
	m->chimed |= m->state == START_CHIME && m->age >= CHIME_HEARD_AFTER;
	m->taking_turns = true;
	m->calls++;
	enter(m, m->answered ? START_LISTEN : START_ANSWER);
	m->answered = m->met = true;
}

bool start_machine_step(struct start_machine *m, const struct start_input *in)
{
	const bool was_taking = m->taking_turns;
	enum start_state next;

	m->age = count_up(m->age);
	if (!in->line->quiet_for)
		m->sounded = count_up(m->sounded);
	/* Each delay that a canceller finds has it start afresh. */
	if (far_chime_begins(in) && !in->done)
		m->sounded = 0;

	if (in->done != (m->state >= START_DONE)) {
		enter(m, in->done ? START_DONE : START_OPEN);
	} else if (!in->done && is_called(m, in)) {
		answer(m);
	} else {
		next = states[m->state](m, in);
		if (next != m->state)
			enter(m, next);
	}
	return m->taking_turns && !was_taking;
}

/* A canceller that is slow to let go takes the first frames, so each turn is longer. */
bool start_machine_take_frame(struct start_machine *m, int round)
{
	if (m->state != START_SEND)
		return m->state == START_OPEN || m->state >= START_DONE;
	if (m->frames++ < round + TURN_SPARE_FRAMES + m->turns)
		return true;
	m->turns++;
	enter(m, START_LISTEN);
	return false;
}

bool start_machine_canceller_unsettled(const struct start_machine *m)
{
	return m->met && m->sounded < CANCELLER_SETTLES_AFTER;
}
