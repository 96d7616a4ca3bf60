/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The receiver's part in choosing the mode: it asks for the one with the best expected speech, and
 * probes those that may be better. It sees only which frames arrive and how distorted they are,
 * never what is said. Times are in ticks.
 */
#ifndef DOV_CALL_RATE_CONTROLLER_H
#define DOV_CALL_RATE_CONTROLLER_H

#include "call/rate/statistics.h"

struct controller {
	unsigned int modes; /* that both ends have, and our line holds; the owner may change it */
	enum mode_id want;
	enum mode_id shown; /* the mode being received, probes apart */
	bool deaf; /* nothing has arrived for a while */
	struct statistics stats;

	/* The rest is private. */
	int64_t now, deaf_at, wanted_since, recovered_at, decided_at;
	int64_t sounded; /* since the latest frame: the time of sound, less that of silence */
	float regret; /* the speech that the wanted mode has lately cost, in seconds */
	enum mode_id latest;
	bool fresh; /* that frame came in this block */
	int unasked_for; /* of frames in that mode */
	int64_t asked_at, round_trip;
	unsigned int refused; /* by the peer */
	int64_t refused_until;
	enum mode_id probe;
	int probe_frames;
	int64_t probe_at; /* when it began, or when the next one may */
	float debt;
	int64_t rise_at; /* from when a better mode may be probed or asked for */
};

/* @mode is what the peer will send first. */
void controller_start(struct controller *c, enum mode_id mode, unsigned int modes);
/* The peer is still sending its handshake. */
void controller_keep_waiting(struct controller *c);

/* Takes a frame that has verified, and its control bits. */
void controller_hear(struct controller *c, const struct measurement *frame, unsigned int request);
/* Lets a block pass, and decides. With @unheard, the peer does not get our requests. */
void controller_tick(struct controller *c, const struct line_signs *signs, bool unheard);

unsigned int controller_request(const struct controller *c);
bool controller_is_probing(const struct controller *c);

#endif
