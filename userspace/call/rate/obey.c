// SPDX-License-Identifier: GPL-2.0-or-later
#include "call/rate/obey.h"
#include "call/rate/limits.h"

void obey_start(struct obey *obey, enum mode_id mode)
{
	*obey = (struct obey){ .mode = mode, .request = mode };
}

void obey_hear(struct obey *obey, unsigned int request)
{
	if (request == REQUEST_DEAF)
		obey->peer_deaf = true;
	if (!request_modes(request))
		return;
	obey->peer_deaf = false;
	if (!(request & REQUEST_TRIAL)) {
		obey->mode = request;
		obey->trial_left = 0;
	} else if (request != obey->request) {
		obey->trial_left = trial_ticks(obey->mode, request % REQUEST_TRIAL);
	}
	obey->request = request;
}

static enum mode_id first_fall_back(const struct obey *obey)
{
	return mode_get(obey->mode)->family == FAMILY_VOICED ? MODE_700_VOICED : MODE_700;
}

/* Nobody knows whether a codec or a suppressor is to blame, so the two remedies take turns. */
static enum mode_id fall_back(struct obey *obey, unsigned int can_send)
{
	const bool first = obey->fallen_for / FALL_BACK_TURN % 2 == 0;
	enum mode_id mode = first_fall_back(obey);

	if (!first && (can_send & MODE_BIT(MODE_700_VOICED)))
		mode = mode == MODE_700 ? MODE_700_VOICED : MODE_700;
	obey->fallen_for += mode_get(mode)->frame_ticks;
	obey->trial_left = 0;
	return mode;
}

enum mode_id obey_next(struct obey *obey, unsigned int can_send, bool deaf)
{
	const enum mode_id tried = obey->request % REQUEST_TRIAL;

	/* A line that carried a wide mode until its rate fell will carry this one. */
	if (!(can_send & MODE_BIT(obey->mode)))
		obey->mode = MODE_3200;
	if (deaf || obey->peer_deaf)
		return fall_back(obey, can_send);
	obey->fallen_for = 0;
	if (obey->trial_left <= 0 || !(can_send & MODE_BIT(tried)))
		return obey->mode;
	obey->trial_left -= mode_get(tried)->frame_ticks;
	return tried;
}

enum mode_id obey_shown(const struct obey *obey)
{
	const bool fallen = obey->fallen_for > (obey->peer_deaf ? 0 : FALL_BACK_TURN);

	return fallen ? first_fall_back(obey) : obey->mode;
}

unsigned int obey_answer(struct obey *obey, unsigned int own, int rate, bool fixed)
{
	const bool refused = fixed ? obey->request & REQUEST_TRIAL :
				     request_modes(obey->request) & ~modes_at_rate(rate);

	obey->answered = refused && !obey->answered && own != REQUEST_DEAF;
	if (!obey->answered)
		return own;
	if (fixed)
		return REQUEST_FIXED;
	return rate == NARROW_RATE ? REQUEST_ONLY_NARROW_RATE : REQUEST_ONLY_MID_RATE;
}
