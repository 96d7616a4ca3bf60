/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Gets the handshake through the line. It feeds the state machine, and turns its state into what is
 * sent: the handshake's frames in the right mode and form, a pause, or the chime.
 */
#ifndef DOV_CALL_START_START_H
#define DOV_CALL_START_START_H

#include "call/handshake/handshake.h"
#include "call/line/monitor.h"
#include "call/start/bearer.h"
#include "call/start/chime.h"
#include "call/start/state_machine.h"

/* All zeros is the start of a call. */
struct start {
	struct start_machine machine;
	struct bearer bearer;

	/* The rest is private. */
	struct chime chime;
	bool sent_voiced; /* is the frame that is going out */
};

/* Takes each block before the link does. @done is as in struct start_input. */
void start_listen(struct start *start, struct monitor *monitor, const int16_t *line, int rate,
		  bool done);
/* Takes a frame of the far end's handshake. */
void start_hear(struct start *start, struct monitor *monitor, const struct link_frame *frame);

/* Gives the handshake's next frame and returns true, unless none is to go out now. */
bool start_next_frame(struct start *start, struct handshake *hs, enum mode_id *mode,
		      uint8_t *bytes);
/* Takes every outgoing block, and puts the chime in its place in a state that sends it. */
void start_chime(struct start *start, const struct monitor *monitor, int16_t *line, int rate,
		 bool keyed);

/* Whether mode 700 goes out in its raised form, and whether it may come in so. */
bool start_sends_raised(const struct start *start, const struct handshake *hs);
bool start_may_hear_raised(const struct start *start, const struct handshake *hs);

/* Whether the line's pauses and faults are those of turns, or of a canceller that will settle. */
bool start_awaits_canceller(const struct start *start);

#endif
