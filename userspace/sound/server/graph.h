/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A sound server's devices and streams at one moment, and where sound flows among them. No I/O. */
#ifndef DOV_SOUND_SERVER_GRAPH_H
#define DOV_SOUND_SERVER_GRAPH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define GRAPH_NAME_SIZE 256
#define GRAPH_LABEL_SIZE 96
#define GRAPH_IDENTITY_SIZE 1024
#define GRAPH_NONE UINT32_MAX
#define GRAPH_NO_CARD (-1)

enum graph_kind {
	GRAPH_SOURCE, /* a microphone, a sink's monitor, or a filter's output */
	GRAPH_SINK, /* a speaker, or a filter's input */
	GRAPH_RECORDER, /* a stream from a source */
	GRAPH_PLAYER, /* a stream to a sink */
};

/* What a stream says that it carries. */
enum graph_role {
	GRAPH_ROLE_UNKNOWN,
	GRAPH_ROLE_CALL,
	GRAPH_ROLE_ALERT, /* ringing, or another notification */
};

/* Who has a stream. All but the client is the program's own word. */
struct graph_program {
	uint32_t client; /* or GRAPH_NONE for the server itself */
	int pid; /* or 0 */
	char name[GRAPH_LABEL_SIZE], binary[GRAPH_LABEL_SIZE];
};

/* What a server files a stream's mute and device under, to give them to the program's next one. */
struct graph_identity {
	uint64_t key; /* the same for all streams that share one entry */
	char properties[GRAPH_IDENTITY_SIZE]; /* in one line; empty if they are too long */
};

struct graph_node {
	enum graph_kind kind;
	uint32_t index; /* the server's number, among those of its kind */
	uint32_t device; /* a recorder's source, a player's or monitor's sink, or GRAPH_NONE */
	uint64_t filter; /* the same in all parts of one filter or loopback; 0 for hardware */
	bool running; /* a stream that is not paused, or a device that the server has open */
	bool muted, turned_down; /* the second is a volume of 0 */
	char name[GRAPH_NAME_SIZE]; /* a device's, or a stream's on PipeWire */
	unsigned int marks; /* a set of bits, for whoever searches the graph */

	/* Of a device. */
	char label[GRAPH_LABEL_SIZE];
	bool hardware, unplugged; /* the second is an empty jack */
	int priority; /* the server's rank for it */
	int channels;
	int card, pcm; /* ALSA's numbers, or GRAPH_NO_CARD */

	/* Of a stream. */
	struct graph_program program;
	struct graph_identity identity;
	enum graph_role role;
	int rate; /* Hz */
	char target[GRAPH_NAME_SIZE]; /* what its program asked PipeWire for, by name or number */
};

struct graph {
	struct graph_node *nodes;
	size_t count, capacity;
	bool pipewire;
	uint32_t cookie; /* differs between runs of a server */
	char default_source[GRAPH_NAME_SIZE], default_sink[GRAPH_NAME_SIZE];
};

#define graph_for_each(node, graph) \
	for (struct graph_node * (node) = (graph)->nodes; (node) != graph_end(graph); (node)++)

static inline struct graph_node *graph_end(const struct graph *graph)
{
	return graph->count ? graph->nodes + graph->count : graph->nodes;
}

static inline bool graph_is_stream(const struct graph_node *node)
{
	return node->kind == GRAPH_RECORDER || node->kind == GRAPH_PLAYER;
}

static inline bool graph_is_monitor(const struct graph_node *node)
{
	return node->kind == GRAPH_SOURCE && node->device != GRAPH_NONE;
}

static inline bool graph_is_silent(const struct graph_node *node)
{
	return node->muted || node->turned_down;
}

/* A graph starts as all zeros. Returns NULL when out of memory. Earlier nodes may move. */
struct graph_node *graph_add(struct graph *graph, enum graph_kind kind, uint32_t index);
/* Leaves it empty. */
void graph_free(struct graph *graph);

/* These return NULL if there is none. */
struct graph_node *graph_find(const struct graph *graph, enum graph_kind kind, const char *name);
struct graph_node *graph_at(const struct graph *graph, enum graph_kind kind, uint32_t index);
struct graph_node *graph_default(const struct graph *graph, enum graph_kind kind);
/* A stream's device, or a monitor's sink. */
struct graph_node *graph_device_of(const struct graph *graph, const struct graph_node *node);
/* The source or the sink of the module's card of that number. */
struct graph_node *graph_card(const struct graph *graph, enum graph_kind kind, int card);

/* Whether @node is a device or monitor of one of the module's cards. */
bool graph_is_ours(const struct graph_node *node);
/* Whether @name, in the server's words, is that of such a device. */
bool graph_name_is_ours(const char *name);

/* A program may be several clients, and even several processes that go by one name. */
bool graph_same_program(const struct graph_program *a, const struct graph_program *b);

/* Whether sound goes from @from straight to @to, or would as soon as a filter wakes. */
bool graph_feeds(const struct graph *graph, const struct graph_node *from,
		 const struct graph_node *to);

enum graph_direction {
	GRAPH_DOWNSTREAM,
	GRAPH_UPSTREAM,
};

/* Gives @mark to all that the nodes with it feed, or are fed by, in turn. */
void graph_spread(struct graph *graph, unsigned int mark, enum graph_direction direction);

/* The mark of graph_trace(). The lower bits are free. */
#define GRAPH_TRACED (1U << 30)

/* Marks @node and where its sound comes from, if it is a source or recorder, or else goes to. */
void graph_trace(struct graph *graph, struct graph_node *node);
/* Whether that takes in one of the module's cards. */
bool graph_leads_to_our_card(struct graph *graph, struct graph_node *node);

/* Changes when a device comes or goes, or a default changes. */
uint64_t graph_layout(const struct graph *graph);

#define GRAPH_HASH_START UINT64_C(0xcbf29ce484222325)
/* Stirs bytes into a fingerprint, which is no defence against an attacker. */
uint64_t graph_hash(uint64_t hash, const void *bytes, size_t size);

#endif
