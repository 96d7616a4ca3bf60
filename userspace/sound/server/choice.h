/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Which of a server's devices one of the helper's streams is to use: a pure function of the graph.
 *
 * A named device is used or waited for. A microphone or speaker that follows the default does so
 * only to a real device, and else takes the best one that is. A line stays where it began.
 */
#ifndef DOV_SOUND_SERVER_CHOICE_H
#define DOV_SOUND_SERVER_CHOICE_H

#include <errno.h>

#include "base/stream.h"
#include "sound/server/graph.h"

/* Why a device is no microphone or speaker. */
#define SOUND_OWN_CARD (-ELOOP) /* it is one of the module's cards */
#define SOUND_THE_LINE (-EADDRINUSE)
#define SOUND_MONITOR (-EDEADLK) /* it gives what a speaker plays */

struct choice_request {
	enum stream_role role;
	const char *name; /* the server's name or number; empty for its default */
	const char *previous; /* the device that was chosen last, or empty */
	/* For a microphone or speaker, the line's device in the same direction. */
	const struct graph_node *line; /* behind the server, or NULL */
	int line_card, line_pcm; /* opened directly, or GRAPH_NO_CARD */
	const struct graph_node *speaker; /* for a microphone, the helper's sink, or NULL */
};

struct choice {
	struct graph_node *device;
	int passed_over; /* why the default was, or 0 */
};

/* Returns 0, -ENODEV, or one of the errors above. */
int choice_make(struct choice *choice, struct graph *graph, const struct choice_request *request);

#endif
