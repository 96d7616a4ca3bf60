/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A sound server's devices and streams at one moment, and where sound flows among them. No I/O. */
#ifndef DOV_SOUND_GRAPH_H
#define DOV_SOUND_GRAPH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define GRAPH_NAME_SIZE 256
#define GRAPH_LABEL_SIZE 96
#define GRAPH_NONE UINT32_MAX

enum graph_kind {
	GRAPH_SOURCE, /* a microphone, a sink's monitor, or a filter's output */
	GRAPH_SINK, /* a speaker, or a filter's input */
	GRAPH_RECORDER, /* a stream from a source */
	GRAPH_PLAYER, /* a stream to a sink */
};

struct graph_node {
	enum graph_kind kind;
	uint32_t index; /* the server's number, among those of its kind */
	uint32_t device; /* a recorder's source, a player's or monitor's sink, or GRAPH_NONE */
	uint64_t filter; /* the same in all parts of one filter or loopback; 0 for hardware */
	bool running; /* a stream that is not paused, or a device that the server has open */
	char name[GRAPH_NAME_SIZE]; /* a device's */
	char label[GRAPH_LABEL_SIZE]; /* a device's description, or what a program calls itself */

	/* Of a stream. */
	uint32_t client; /* or GRAPH_NONE for the server's own */
	int pid; /* what its program says, or 0 */
	int rate; /* Hz */
};

struct graph {
	struct graph_node *nodes;
	size_t count, capacity;
	bool pipewire;
	char default_source[GRAPH_NAME_SIZE], default_sink[GRAPH_NAME_SIZE];
};

#define graph_for_each(node, graph) \
	for (const struct graph_node *(node) = (graph)->nodes; (node) != graph_end(graph); (node)++)

static inline const struct graph_node *graph_end(const struct graph *graph)
{
	return graph->count ? graph->nodes + graph->count : graph->nodes;
}

/* A graph starts as all zeros. Returns NULL when out of memory. Earlier nodes may move. */
struct graph_node *graph_add(struct graph *graph, enum graph_kind kind, uint32_t index);
/* Leaves it empty. */
void graph_free(struct graph *graph);

/* Returns NULL if there is none. */
const struct graph_node *graph_find(const struct graph *graph, enum graph_kind kind,
				    const char *name);

/* Whether @text names a server's device for one of the module's cards. */
bool graph_name_is_ours(const char *text);
/* Whether @node is such a device or its monitor, and not a filter that is named after one. */
bool graph_is_ours(const struct graph_node *node);
/* Whether it is the source or the sink of that very card. */
bool graph_is_card(const struct graph_node *node, int card);

/* Whether sound goes from @from straight to @to, or would as soon as a filter wakes. */
bool graph_feeds(const struct graph *graph, const struct graph_node *from,
		 const struct graph_node *to);

enum graph_direction {
	GRAPH_DOWNSTREAM,
	GRAPH_UPSTREAM,
};

/*
 * @marks has an entry for each node. Marks all that the marked ones feed, or are fed by, in turn.
 */
void graph_spread(const struct graph *graph, bool *marks, enum graph_direction direction);

/*
 * Whether a source or recorder takes its sound from one of the module's cards, or a sink or player
 * gives its own to one. True also when out of memory.
 */
bool graph_leads_to_our_card(const struct graph *graph, const struct graph_node *node);

#endif
