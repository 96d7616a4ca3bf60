/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The sender's part in choosing the mode: it meets the peer's requests. Times are in ticks. */
#ifndef DOV_CALL_RATE_SENDER_H
#define DOV_CALL_RATE_SENDER_H

#include "call/line/signs.h"
#include "link/mode.h"

struct sender {
	enum mode_id mode; /* what is being sent, trials and fall-backs apart */
	bool peer_deaf; /* the peer's latest request said that it hears nothing */
	bool envelope; /* the line has shut out a steady wide signal, as a voice detector does */
	bool soft; /* a classic suppressor is at work, and distorts a softer signal less */
	int64_t fallen_for; /* since the fall-back began */

	/* The rest is private. */
	unsigned int request; /* the latest that was meant for us */
	int trial_left, drone_left;
	int shut_outs; /* of the steady signal, in a row */
	bool answered; /* the last frame carried a refusal */
	bool unsure; /* the peer's requests may be getting lost */
	int64_t age, wide_for, deaf_for, beacon_at, doubted_until;
};

void sender_start(struct sender *s, enum mode_id mode);

/* Takes the control bits of a frame that has verified. */
void sender_hear(struct sender *s, unsigned int request);
/* Lets a block pass. With @deaf, we hear no frames. */
void sender_tick(struct sender *s, bool deaf, const struct line_signs *signs);

/* The next frame's mode, out of the set @can_send. */
enum mode_id sender_next(struct sender *s, unsigned int can_send);
/* The mode to report: the adopted one, or the first of a fall-back that the peer asked for. */
enum mode_id sender_shown(const struct sender *s);

/*
 * The next frame's control bits: @own, or every other time a refusal, if the peer asks for what a
 * line of @rate or a @fixed mode rules out.
 */
unsigned int sender_answer(struct sender *s, unsigned int own, int rate, bool fixed);

#endif
