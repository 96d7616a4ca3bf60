/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Choosing the mode of each frame that is sent, and what it asks of the peer.
 */
#ifndef DOV_CALL_RATE_ADAPT_H
#define DOV_CALL_RATE_ADAPT_H

#include "call/line/diagnosis.h"
#include "call/rate/judge.h"
#include "call/rate/obey.h"

/* How a call starts. */
struct adapt_terms {
	int mode; /* as in struct call_config */
	unsigned int modes; /* that both ends have; none in a paper call */
	enum mode_id first_sent, first_heard; /* likewise: each known to work in its direction */
};

/* The fields are private. */
struct adapt {
	struct adapt_terms terms;
	int in_rate, out_rate;
	enum mode_id heard; /* the latest frame's */
	enum mode_id advised; /* by the link */
	int climbed_for; /* ticks of frames that were sent without their envelope */
	struct judge judge;
	struct obey obey;
};

/* Call the first before the second. The rates last from one start to the next. */
void adapt_set_rates(struct adapt *adapt, int in_rate, int out_rate);
void adapt_start(struct adapt *adapt, const struct adapt_terms *terms);

/* Notes a frame that has verified. */
void adapt_hear(struct adapt *adapt, enum mode_id mode, unsigned int control, int lost_before);
/* Takes the link's view, once it has trained on that frame. */
void adapt_measure(struct adapt *adapt, const struct sounding *sounding);
void adapt_tick(struct adapt *adapt, int ticks, struct line_signs signs);

/* The next frame's mode, and its control bits. */
enum mode_id adapt_next(struct adapt *adapt, unsigned int *control);

/*
 * Whether that frame, of @mode, goes without its envelope. Opus takes a steady signal for music,
 * and only its coder for music shows the climb all that the line can carry.
 */
bool adapt_is_climbing(const struct adapt *adapt, enum mode_id mode);

/* The modes in use. A trial does not show in them. */
enum mode_id adapt_tx_mode(const struct adapt *adapt);
enum mode_id adapt_rx_mode(const struct adapt *adapt);

/* Adds what the choice of modes shows of the line. */
void adapt_get_symptoms(const struct adapt *adapt, struct symptoms *symptoms);

#endif
