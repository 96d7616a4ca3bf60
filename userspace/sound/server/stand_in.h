/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Changes what a server remembers of a program. Both servers give a stream's last mute and device
 * to the program's next one, and only PulseAudio lets a client edit that memory. So a stream of
 * ours stands in for the program for a moment, under its identity, and is unmuted or moved.
 *
 * A stand-in does its work while the connection's owner waits on it for other things.
 */
#ifndef DOV_SOUND_SERVER_STAND_IN_H
#define DOV_SOUND_SERVER_STAND_IN_H

#include "sound/server/pulse.h"

/* It starts as all zeros, and stays in place until stand_ins_end(). */
struct stand_ins {
	struct stand_in *first; /* of those at work */
	bool failed; /* some did; for the owner to reset */
};

/* The program's next recording will not be muted. */
void stand_in_unmute(struct stand_ins *all, struct pulse *pulse, const struct graph *graph,
		     const struct graph_identity *identity);
/* The next stream like @stream, which was moved from the device @origin, will start on that. */
void stand_in_return(struct stand_ins *all, struct pulse *pulse, const struct graph *graph,
		     const struct graph_node *stream, uint32_t origin);

/* Clears away those that are done. Returns when to call it again, or INT64_MAX if none is left. */
int64_t stand_ins_tend(struct stand_ins *all);
/* Before the connection is closed. Those still at work count as failed. */
void stand_ins_end(struct stand_ins *all);

#endif
