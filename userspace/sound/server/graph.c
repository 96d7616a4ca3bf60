// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sound/server/graph.h"

/* Both servers name a device after its path in sysfs. */
#define CARD_PATH_PREFIX "platform-snd_dov."
#define FIRST_CAPACITY 16
/* FNV-1a's, for 64 bits. */
#define HASH_PRIME UINT64_C(0x100000001b3)

struct graph_node *graph_add(struct graph *graph, enum graph_kind kind, uint32_t index)
{
	if (graph->count == graph->capacity) {
		size_t capacity = graph->capacity ? 2 * graph->capacity : FIRST_CAPACITY;
		struct graph_node *nodes = reallocarray(graph->nodes, capacity, sizeof(*nodes));

		if (!nodes)
			return NULL;
		graph->nodes = nodes;
		graph->capacity = capacity;
	}
	graph->nodes[graph->count] = (struct graph_node){
		.kind = kind,
		.index = index,
		.device = GRAPH_NONE,
		.card = GRAPH_NO_CARD,
		.program.client = GRAPH_NONE,
	};
	return &graph->nodes[graph->count++];
}

void graph_free(struct graph *graph)
{
	free(graph->nodes);
	*graph = (struct graph){ 0 };
}

struct graph_node *graph_find(const struct graph *graph, enum graph_kind kind, const char *name)
{
	graph_for_each(node, graph)
		if (node->kind == kind && !strcmp(node->name, name))
			return node;
	return NULL;
}

struct graph_node *graph_at(const struct graph *graph, enum graph_kind kind, uint32_t index)
{
	graph_for_each(node, graph)
		if (node->kind == kind && node->index == index)
			return node;
	return NULL;
}

struct graph_node *graph_default(const struct graph *graph, enum graph_kind kind)
{
	return graph_find(graph, kind,
			  kind == GRAPH_SOURCE ? graph->default_source : graph->default_sink);
}

static enum graph_kind kind_of_device(const struct graph_node *node)
{
	return node->kind == GRAPH_RECORDER ? GRAPH_SOURCE : GRAPH_SINK;
}

struct graph_node *graph_device_of(const struct graph *graph, const struct graph_node *node)
{
	return graph_at(graph, kind_of_device(node), node->device);
}

static bool is_device_of(const struct graph_node *device, const struct graph_node *node)
{
	return device->index == node->device && device->kind == kind_of_device(node);
}

struct graph_node *graph_card(const struct graph *graph, enum graph_kind kind, int card)
{
	char path[sizeof(CARD_PATH_PREFIX) + 16];

	snprintf(path, sizeof(path), CARD_PATH_PREFIX "%d.", card);
	graph_for_each(node, graph)
		if (node->kind == kind && !node->filter && !graph_is_monitor(node) &&
		    strstr(node->name, path))
			return node;
	return NULL;
}

bool graph_name_is_ours(const char *name)
{
	return strstr(name, CARD_PATH_PREFIX);
}

/* A filter may be named after the card. */
bool graph_is_ours(const struct graph_node *node)
{
	return !graph_is_stream(node) && !node->filter && graph_name_is_ours(node->name);
}

/* Processes in different sandboxes can share a number, and libraries name many programs alike. */
bool graph_same_program(const struct graph_program *a, const struct graph_program *b)
{
	if (a->client == GRAPH_NONE || b->client == GRAPH_NONE)
		return false;
	if (a->client == b->client && a->pid == b->pid)
		return true;
	return !strcmp(a->binary, b->binary) &&
	       ((a->pid > 0 && a->pid == b->pid) || (a->name[0] && !strcmp(a->name, b->name)));
}

/* A sink's monitor belongs to the sink's module, and is no output of the filter. */
static bool is_output(const struct graph_node *node, uint64_t filter, enum graph_kind kind)
{
	return node->filter == filter && node->kind == kind &&
	       (kind == GRAPH_PLAYER || node->device == GRAPH_NONE);
}

/*
 * What a filter records comes out of its source, and what its sink takes it plays. An echo
 * canceller does both, and keeps them apart. A loopback has no source, and plays what it records.
 */
static bool feeds_within_filter(const struct graph *graph, const struct graph_node *from,
				const struct graph_node *to)
{
	enum graph_kind usual = from->kind == GRAPH_RECORDER ? GRAPH_SOURCE : GRAPH_PLAYER;

	if (is_output(to, from->filter, usual))
		return true;
	if (!is_output(to, from->filter, usual == GRAPH_SOURCE ? GRAPH_PLAYER : GRAPH_SOURCE))
		return false;
	graph_for_each(node, graph)
		if (is_output(node, from->filter, usual))
			return false;
	return true;
}

bool graph_feeds(const struct graph *graph, const struct graph_node *from,
		 const struct graph_node *to)
{
	if (from->kind == GRAPH_PLAYER)
		return is_device_of(to, from);
	if (to->kind != GRAPH_PLAYER && is_device_of(from, to))
		return true;
	return from->filter && from->kind != GRAPH_SOURCE && feeds_within_filter(graph, from, to);
}

/* Returns whether it marked any. */
static bool spread_from(struct graph *graph, const struct graph_node *node, unsigned int mark,
			enum graph_direction direction)
{
	bool grown = false;

	graph_for_each(other, graph) {
		if (other->marks & mark ||
		    !(direction == GRAPH_DOWNSTREAM ? graph_feeds(graph, node, other) :
						      graph_feeds(graph, other, node)))
			continue;
		other->marks |= mark;
		grown = true;
	}
	return grown;
}

void graph_spread(struct graph *graph, unsigned int mark, enum graph_direction direction)
{
	bool grown;

	do {
		grown = false;
		graph_for_each(node, graph)
			grown |= node->marks & mark && spread_from(graph, node, mark, direction);
	} while (grown);
}

void graph_trace(struct graph *graph, struct graph_node *node)
{
	const bool input = node->kind == GRAPH_SOURCE || node->kind == GRAPH_RECORDER;

	graph_for_each(other, graph)
		other->marks &= ~GRAPH_TRACED;
	node->marks |= GRAPH_TRACED;
	graph_spread(graph, GRAPH_TRACED, input ? GRAPH_UPSTREAM : GRAPH_DOWNSTREAM);
}

bool graph_leads_to_our_card(struct graph *graph, struct graph_node *node)
{
	graph_trace(graph, node);
	graph_for_each(other, graph)
		if (other->marks & GRAPH_TRACED && graph_is_ours(other))
			return true;
	return false;
}

uint64_t graph_hash(uint64_t hash, const void *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		hash = (hash ^ ((const uint8_t *)bytes)[i]) * HASH_PRIME;
	return hash;
}

uint64_t graph_layout(const struct graph *graph)
{
	uint64_t hash =
		graph_hash(GRAPH_HASH_START, graph->default_source, strlen(graph->default_source));

	hash = graph_hash(hash, graph->default_sink, strlen(graph->default_sink));
	graph_for_each(node, graph) {
		if (graph_is_stream(node))
			continue;
		hash = graph_hash(hash, &node->index, sizeof(node->index));
		hash = graph_hash(hash, &node->unplugged, sizeof(node->unplugged));
	}
	return hash;
}
