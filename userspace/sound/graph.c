// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sound/graph.h"

/* Both servers name a device after its path in sysfs. */
#define CARD_PATH_PREFIX "platform-snd_dov."
#define FIRST_CAPACITY 16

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
		.client = GRAPH_NONE,
	};
	return &graph->nodes[graph->count++];
}

void graph_free(struct graph *graph)
{
	free(graph->nodes);
	*graph = (struct graph){ 0 };
}

const struct graph_node *graph_find(const struct graph *graph, enum graph_kind kind,
				    const char *name)
{
	graph_for_each(node, graph)
		if (node->kind == kind && !strcmp(node->name, name))
			return node;
	return NULL;
}

static bool is_device_of(const struct graph_node *device, const struct graph_node *node)
{
	return node->device != GRAPH_NONE && device->index == node->device &&
	       device->kind == (node->kind == GRAPH_RECORDER ? GRAPH_SOURCE : GRAPH_SINK);
}

bool graph_name_is_ours(const char *text)
{
	return strstr(text, CARD_PATH_PREFIX);
}

bool graph_is_ours(const struct graph_node *node)
{
	return !node->filter && graph_name_is_ours(node->name);
}

bool graph_is_card(const struct graph_node *node, int card)
{
	char path[sizeof(CARD_PATH_PREFIX) + 16];

	snprintf(path, sizeof(path), CARD_PATH_PREFIX "%d.", card);
	return !node->filter && node->device == GRAPH_NONE && strstr(node->name, path);
}

/* A sink's monitor belongs to the sink's module, and is no output of the filter. */
static bool is_output(const struct graph_node *node, uint64_t filter, enum graph_kind kind)
{
	return node->filter == filter && node->kind == kind &&
	       (kind == GRAPH_PLAYER || node->device == GRAPH_NONE);
}

/*
 * What a filter records comes out of its source, and what its sink takes it plays. An echo
 * canceller does both, and keeps the two apart. A loopback has no source, and plays what it
 * records.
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
static bool spread_from(const struct graph *graph, const struct graph_node *node, bool *marks,
			enum graph_direction direction)
{
	bool grown = false;

	for (size_t i = 0; i < graph->count; i++) {
		const struct graph_node *other = &graph->nodes[i];

		if (marks[i])
			continue;
		marks[i] = direction == GRAPH_DOWNSTREAM ? graph_feeds(graph, node, other) :
							   graph_feeds(graph, other, node);
		grown |= marks[i];
	}
	return grown;
}

void graph_spread(const struct graph *graph, bool *marks, enum graph_direction direction)
{
	bool grown;

	do {
		grown = false;
		for (size_t i = 0; i < graph->count; i++)
			grown |= marks[i] && spread_from(graph, &graph->nodes[i], marks, direction);
	} while (grown);
}

bool graph_leads_to_our_card(const struct graph *graph, const struct graph_node *node)
{
	bool input = node->kind == GRAPH_SOURCE || node->kind == GRAPH_RECORDER;
	bool *marks = calloc(graph->count, sizeof(*marks)), ours = !marks;

	if (marks) {
		marks[node - graph->nodes] = true;
		graph_spread(graph, marks, input ? GRAPH_UPSTREAM : GRAPH_DOWNSTREAM);
	}
	for (size_t i = 0; !ours && i < graph->count; i++)
		ours = marks[i] && graph_is_ours(&graph->nodes[i]);
	free(marks);
	return ours;
}
