/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The receiver's part in choosing the mode between extended ends: what to ask the peer for. It sees
 * only which frames arrive and the link's measurements, never what is said.
 */
#ifndef DOV_CALL_RATE_JUDGE_H
#define DOV_CALL_RATE_JUDGE_H

#include "call/rate/record.h"
#include "call/rate/request.h"
#include "call/rate/suppression.h"
#include "call/rate/traits.h"

/* What the line's samples show, beside its frames. */
struct line_signs {
	bool fading; /* a suppressor is at work */
	bool faded; /* or may be */
	bool sidetone; /* our own signal is being taken out of it */
	bool canceller; /* our program's has yet to settle, and so has the peer's */
	bool vanished; /* the handshake's plain frames ceased to arrive, and voiced ones then did */
};

/* Times are in ticks. */
struct judge {
	enum mode_id shown; /* the mode being received, trials apart */
	bool deaf; /* nothing has arrived for a while */
	struct line_signs signs; /* the owner sets these */

	/* The rest is private. */
	int64_t now;
	int64_t deaf_at;
	unsigned int modes; /* that both ends have, and our line holds */
	unsigned int refused; /* by the peer */
	int64_t refused_until;

	enum mode_id want;
	int64_t wanted_at; /* when it was asked for, or a frame of it last came */
	int64_t trials_from;
	int64_t lossy_until;
	int losses; /* of frames, each within LOSSY_FOR of the last */
	int excursion; /* how long the peer has been falling back for its own deafness */
	bool arrived; /* the latest frame, trials apart, was of that mode */
	enum mode_id run_mode; /* of the latest frames that were measured */
	int run, wide_run;
	unsigned int tried; /* modes whose frames are taken for trials */

	struct trial {
		enum mode_id mode; /* PROSPECT_NONE between trials */
		int64_t at; /* when it began, or the last one ended */
		int length; /* in frames */
		int frames, repeats;
		struct sounding sounding;
	} trial;
	struct sounding passed; /* the best trial of this climb; its mode may be PROSPECT_NONE */
	struct sounding sounding; /* of the wanted mode */
	struct record record;
	struct traits traits;
	struct suppression suppression;
};

struct judged_frame {
	enum mode_id mode;
	unsigned int request;
	int lost_before;
};

/* @mode is what the peer will send first. */
void judge_start(struct judge *judge, enum mode_id mode, unsigned int modes);
void judge_set_modes(struct judge *judge, unsigned int modes);

/* Notes a frame that has verified, and then what the link made of it. */
void judge_hear(struct judge *judge, const struct judged_frame *frame);
void judge_measure(struct judge *judge, const struct sounding *sounding);

/* Lets time pass, and decides. With @unheard, the peer does not get our requests. */
void judge_tick(struct judge *judge, int ticks, bool unheard);

unsigned int judge_request(const struct judge *judge);
/* False while the peer is known to keep to one mode. */
bool judge_has_a_say(const struct judge *judge);

#endif
