/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Chooses the mode of each frame that is sent, and what it asks of the peer. It joins the
 * controller of the incoming direction and the sender of the outgoing one.
 */
#ifndef DOV_CALL_RATE_RATE_H
#define DOV_CALL_RATE_RATE_H

#include "call/line/diagnosis.h"
#include "call/rate/controller.h"
#include "call/rate/sender.h"

struct rate_terms {
	int mode; /* as in struct call_config */
	unsigned int modes; /* the numbered ones that both ends have; none in a paper call */
	enum mode_id first_sent, first_heard; /* each known to work in its direction */
};

struct rate {
	struct controller controller;
	struct sender sender;

	/* The rest is private. */
	struct rate_terms terms;
	int in_rate, out_rate;
	enum mode_id heard; /* the latest frame's */
};

/* Call the first before the second. The rates last from one start to the next. */
void rate_set_line_rates(struct rate *rate, int in_rate, int out_rate);
void rate_start(struct rate *rate, const struct rate_terms *terms);

/* Takes a frame that has verified, and its control bits. */
void rate_hear(struct rate *rate, const struct measurement *frame, unsigned int request);
/* Call after each block. */
void rate_tick(struct rate *rate, const struct line_signs *signs);

/* The next frame's mode, and its control bits. */
enum mode_id rate_next(struct rate *rate, unsigned int *request);

/* The modes in use. A probe does not show in them. */
enum mode_id rate_tx_mode(const struct rate *rate);
enum mode_id rate_rx_mode(const struct rate *rate);

/* Adds what the choice of modes shows of the line. */
void rate_get_symptoms(const struct rate *rate, struct symptoms *symptoms);

#endif
