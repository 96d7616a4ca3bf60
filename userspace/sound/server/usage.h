/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What the programs behind a sound server do with the card, the real microphones and the helper's
 * speaker: a pure function of the server's graph.
 *
 * A stream that only feeds a filter is no program's use: the one that records the filter's output
 * is. Nor is a level meter's, which is known by its rate. No name decides anything.
 */
#ifndef DOV_SOUND_SERVER_USAGE_H
#define DOV_SOUND_SERVER_USAGE_H

#include "sound/server/graph.h"

struct usage_config {
	int card; /* its number, or negative if the helper's line is another device */
	int pid; /* the helper's */
	int voice_rate; /* of a helper's streams for microphone and speaker; its line has another */
	/* Whether that process is another of dov's helpers. */
	bool (*is_helper)(int pid);
};

/* The marks that usage_find() leaves on the nodes. */
enum usage_mark {
	USAGE_PROGRAM = 1 << 0, /* a program's stream, by which sound enters or leaves the server */
	USAGE_FROM_CARD = 1 << 1, /* it gets the sound of the helper's card */
	USAGE_TO_CARD = 1 << 2, /* its sound goes there */
	USAGE_OTHER_CARD = 1 << 3, /* a program's stream on another of the module's cards */
	USAGE_FROM_MIC = 1 << 4, /* it gets a real microphone's sound */
	USAGE_FROM_SPEAKER = 1 << 5, /* it gets what the helper plays, or may */
};

/* One of the card's two streams. */
struct usage_stream {
	const struct graph_node *device; /* NULL unless the server offers it */
	const struct graph_node *user; /* a program's running stream on it, or NULL */
};

/* It points into the graph. */
struct usage {
	struct usage_stream playback, capture;
};

void usage_find(struct usage *usage, struct graph *graph, const struct usage_config *config);

/* Whether a recorder gets what is said in a call, at either end. */
static inline bool usage_overhears(const struct graph_node *stream)
{
	return stream->kind == GRAPH_RECORDER &&
	       stream->marks & (USAGE_FROM_MIC | USAGE_FROM_SPEAKER);
}

/* Whether a stream carries the card's signal, and no speech beside it. */
static inline bool usage_is_on_card(const struct graph_node *stream)
{
	if (stream->kind == GRAPH_PLAYER)
		return stream->marks & USAGE_TO_CARD;
	return stream->marks & USAGE_FROM_CARD && !usage_overhears(stream);
}

#endif
