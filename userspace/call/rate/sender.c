// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/rate/request.h"
#include "call/rate/sender.h"
#include "call/rate/table.h"

#define FALL_BACK_TURN MS_TO_TICKS(800) /* of the plain signal, and of the voiced one */
/* The link goes on showing a carrier for so long after we have turned deaf. */
#define CARRIER_LAG MS_TO_TICKS(160)
/*
 * With no carrier the far end is most likely muted or on hold, and still hears us. In case it is
 * not, we fall back for one turn now and then: soon only if our own mode has yet to prove itself.
 */
#define EARLY_BEACON SECONDS(1)
#define LATE_BEACON SECONDS(30)
#define LATE_TURN MS_TO_TICKS(300) /* after a whole one, Opus would code a wide mode as speech */
#define BEACONS_APART 4 /* times the wait so far */
#define RELAPSE_WITHIN SECONDS(3) /* of a fall-back: that is no mute */
#define DRONE_WITHIN SECONDS(3) /* a later one is a chord of the music */
/* A voice detector shuts out a steady signal sooner than this. */
#define STEADY_PROVEN_AFTER SECONDS(8)
#define SHUT_OUTS_THAT_TELL 2

void sender_start(struct sender *s, enum mode_id mode)
{
	*s = (struct sender){ .mode = mode, .request = mode, .beacon_at = EARLY_BEACON };
}

/* A wide mode has ceased to arrive. If that is a voice detector, it will do the same again. */
static void note_shut_out(struct sender *s)
{
	s->shut_outs = s->wide_for < STEADY_PROVEN_AFTER && !s->envelope ? s->shut_outs + 1 : 0;
	s->envelope = s->shut_outs >= SHUT_OUTS_THAT_TELL;
	s->wide_for = 0;
}

void sender_hear(struct sender *s, unsigned int request)
{
	if (request == REQUEST_DEAF) {
		s->peer_deaf = true;
		s->doubted_until = s->age + RELAPSE_WITHIN;
	}
	if (!request_modes(request))
		return;
	if (s->peer_deaf && s->wide_for && s->fallen_for >= MS_TO_TICKS(320))
		note_shut_out(s);
	s->peer_deaf = false;
	if (!(request & REQUEST_TRIAL)) {
		s->mode = request;
		s->trial_left = 0;
	} else if (request != s->request) {
		s->trial_left = trial_ticks(s->mode, request % REQUEST_TRIAL);
	}
	s->request = request;
}

void sender_tick(struct sender *s, bool deaf, const struct line_signs *signs)
{
	/* We see only the far program's suppressor, and take ours to be alike. */
	s->soft = (s->soft || signs->classic) && signs->neural <= 0.1f;
	if (!deaf) {
		s->age += CALL_BLOCK_TICKS;
		s->wide_for += !s->peer_deaf && is_wide(s->mode) ? CALL_BLOCK_TICKS : 0;
		s->beacon_at = (s->wide_for ? s->wide_for : s->age) < STEADY_PROVEN_AFTER ?
				       EARLY_BEACON :
				       LATE_BEACON;
	}
	s->deaf_for = deaf ? s->deaf_for + CALL_BLOCK_TICKS : 0;
	if (s->deaf_for >= s->beacon_at + (s->beacon_at < LATE_BEACON ? FALL_BACK_TURN : LATE_TURN))
		s->beacon_at *= BEACONS_APART;
	/* A voice detector may have turned both ends' signals into noise. */
	s->drone_left = deaf ? MAX(s->drone_left - CALL_BLOCK_TICKS, 0) : 0;
	if (deaf && signs->droning && s->deaf_for < DRONE_WITHIN)
		s->drone_left = 2 * FALL_BACK_TURN;
	s->unsure = deaf && (s->deaf_for >= s->beacon_at || s->age < s->doubted_until ||
			     s->drone_left || signs->neural > 0.1f ||
			     (signs->carrier && signs->sounding && s->deaf_for >= CARRIER_LAG));
}

static enum mode_id sturdiest_of_kind(bool voiced)
{
	return sturdiest_mode(MODES_NUMBERED & (voiced ? MODES_VOICED : ~MODES_VOICED));
}

enum mode_id sender_next(struct sender *s, unsigned int can_send)
{
	const enum mode_id tried = s->request % REQUEST_TRIAL;
	enum mode_id mode;

	if (!(can_send & MODE_BIT(s->mode)))
		s->mode = sturdiest_of_kind(false);
	/* A codec or a suppressor may be to blame, so the two remedies take turns. */
	if (s->unsure || s->peer_deaf) {
		mode = sturdiest_of_kind(is_voiced(s->mode) ^ (s->fallen_for / FALL_BACK_TURN % 2));
		s->fallen_for += mode_get(mode)->frame_ticks;
		s->trial_left = 0;
		return mode;
	}
	if (!s->deaf_for)
		s->fallen_for = 0;
	if (s->trial_left <= 0 || !(can_send & MODE_BIT(tried)))
		return s->mode;
	s->trial_left -= mode_get(tried)->frame_ticks;
	return tried;
}

enum mode_id sender_shown(const struct sender *s)
{
	return s->peer_deaf && s->fallen_for ? sturdiest_of_kind(is_voiced(s->mode)) : s->mode;
}

unsigned int sender_answer(struct sender *s, unsigned int own, int rate, bool fixed)
{
	const bool refused = fixed ? s->request & REQUEST_TRIAL :
				     request_modes(s->request) & ~modes_at_rate(rate);

	s->answered = refused && !s->answered && own != REQUEST_DEAF;
	if (!s->answered)
		return own;
	if (fixed)
		return REQUEST_FIXED;
	return rate == NARROW_RATE ? REQUEST_ONLY_NARROW_RATE : REQUEST_ONLY_MID_RATE;
}
