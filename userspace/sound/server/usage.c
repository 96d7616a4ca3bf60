// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "sound/server/usage.h"

/* Meters take 25 to 200 values a second. This many hold nothing of speech above its pitch. */
#define MAX_METER_RATE 400
/* With a client's number, it makes a filter's that no module or group of nodes has. */
#define CLIENT_FILTER (UINT64_C(1) << 40)

struct search {
	struct graph *graph;
	const struct usage_config *config;
};

static bool is_for_voice(const struct search *search, const struct graph_node *stream)
{
	return stream->rate == search->config->voice_rate;
}

static bool is_meter(const struct graph_node *stream)
{
	return stream->rate > 0 && stream->rate <= MAX_METER_RATE;
}

/* A program can give any process as its own. A helper has one stream of each sort, and no twin. */
static bool has_older_twin(const struct search *search, const struct graph_node *stream)
{
	graph_for_each(other, search->graph)
		if (other->kind == stream->kind && other->program.pid == stream->program.pid &&
		    other->index < stream->index && !is_meter(other) &&
		    is_for_voice(search, other) == is_for_voice(search, stream))
			return true;
	return false;
}

static bool is_own(const struct search *search, const struct graph_node *node)
{
	return graph_is_stream(node) && node->program.pid == search->config->pid && !is_meter(node);
}

/* On a card the helper has no line behind the server, whatever rate ALSA's settings force on it. */
static bool is_own_voice(const struct search *search, const struct graph_node *node)
{
	return is_own(search, node) && (search->config->card >= 0 || is_for_voice(search, node));
}

static struct graph_node *own_voice(const struct search *search, enum graph_kind kind)
{
	graph_for_each(node, search->graph)
		if (node->kind == kind && is_own_voice(search, node) &&
		    !has_older_twin(search, node))
			return node;
	return NULL;
}

static bool is_of_a_helper(const struct search *search, const struct graph_node *stream)
{
	return stream->program.pid > 0 && !has_older_twin(search, stream) &&
	       (is_own(search, stream) || search->config->is_helper(stream->program.pid));
}

static bool has_neighbour(const struct search *search, const struct graph_node *node,
			  enum graph_direction direction)
{
	graph_for_each(other, search->graph)
		if (direction == GRAPH_DOWNSTREAM ? graph_feeds(search->graph, node, other) :
						    graph_feeds(search->graph, other, node))
			return true;
	return false;
}

static bool is_a_program_s(const struct search *search, const struct graph_node *node)
{
	return graph_is_stream(node) && !is_meter(node) &&
	       !has_neighbour(search, node,
			      node->kind == GRAPH_RECORDER ? GRAPH_DOWNSTREAM : GRAPH_UPSTREAM) &&
	       !is_of_a_helper(search, node);
}

static bool traces_to_hardware(const struct graph *graph)
{
	graph_for_each(node, graph)
		if (node->marks & GRAPH_TRACED && node->hardware)
			return true;
	return false;
}

/* Returns the stream by which the program of @near goes on to hardware other than the card. */
static struct graph_node *far_end(const struct search *search, const struct graph_node *near)
{
	graph_for_each(node, search->graph) {
		if (node->kind == near->kind || !is_a_program_s(search, node) ||
		    !graph_same_program(&node->program, &near->program))
			continue;
		if (!graph_leads_to_our_card(search->graph, node) &&
		    traces_to_hardware(search->graph))
			return node;
	}
	return NULL;
}

/*
 * A noise suppressor or an equaliser can be an ordinary client, which records and plays. It is
 * taken for a filter if the helper's own sound has no other way to or from hardware.
 */
static void join_client_filter(const struct search *search, enum graph_kind kind)
{
	struct graph_node *own = own_voice(search, kind), *far;

	graph_for_each(near, search->graph) {
		if (!own || near->kind == kind || !is_a_program_s(search, near))
			continue;
		graph_trace(search->graph, own);
		if (traces_to_hardware(search->graph))
			return;
		far = near->marks & GRAPH_TRACED ? far_end(search, near) : NULL;
		if (far)
			near->filter = far->filter = CLIENT_FILTER + near->program.client;
	}
}

static struct usage_stream find_card(const struct search *search, enum graph_kind kind)
{
	const bool source = kind == GRAPH_SOURCE;
	const unsigned int mark = source ? USAGE_FROM_CARD : USAGE_TO_CARD;
	struct graph_node *device = graph_card(search->graph, kind, search->config->card);
	struct usage_stream stream = { .device = device };

	if (device)
		device->marks |= mark;
	graph_spread(search->graph, mark, source ? GRAPH_DOWNSTREAM : GRAPH_UPSTREAM);
	graph_for_each(node, search->graph)
		if (node->marks & USAGE_PROGRAM && node->marks & mark && node->running)
			stream.user = node;
	return stream;
}

static bool is_own_line(const struct search *search, const struct graph_node *source)
{
	graph_for_each(node, search->graph)
		if (is_own(search, node) && !is_own_voice(search, node) &&
		    graph_feeds(search->graph, source, node))
			return true;
	return false;
}

/* The helper's own is one, whatever it is. So is a source whose sound has no known origin. */
static void mark_microphones(const struct search *search)
{
	struct graph_node *own = own_voice(search, GRAPH_RECORDER);
	const bool traced = own && !graph_leads_to_our_card(search->graph, own);

	graph_for_each(node, search->graph) {
		if (node->kind != GRAPH_SOURCE)
			continue;
		if ((traced && node->marks & GRAPH_TRACED) ||
		    (!has_neighbour(search, node, GRAPH_UPSTREAM) && !graph_is_ours(node) &&
		     !is_own_line(search, node)))
			node->marks |= USAGE_FROM_MIC;
	}
	graph_spread(search->graph, USAGE_FROM_MIC, GRAPH_DOWNSTREAM);
}

/* PipeWire names no source for a recorder joined to another stream. Only its wish is known. */
static bool may_tap_speaker(const struct search *search, const struct graph_node *recorder)
{
	char *end;
	const unsigned long index = strtoul(recorder->target, &end, 10);
	const struct graph_node *tapped;

	if (!recorder->running || graph_device_of(search->graph, recorder))
		return false;
	if (!recorder->target[0])
		return true;
	tapped = *end ? graph_find(search->graph, GRAPH_PLAYER, recorder->target) :
			graph_at(search->graph, GRAPH_PLAYER, (uint32_t)index);
	return !tapped || tapped->marks & (USAGE_FROM_SPEAKER | USAGE_FROM_MIC);
}

static void mark_speaker(const struct search *search)
{
	graph_for_each(node, search->graph)
		if (node->kind == GRAPH_PLAYER && is_own_voice(search, node))
			node->marks |= USAGE_FROM_SPEAKER;
	graph_spread(search->graph, USAGE_FROM_SPEAKER, GRAPH_DOWNSTREAM);
	graph_for_each(node, search->graph)
		if (node->kind == GRAPH_RECORDER && !is_of_a_helper(search, node) &&
		    may_tap_speaker(search, node))
			node->marks |= USAGE_FROM_SPEAKER;
	graph_spread(search->graph, USAGE_FROM_SPEAKER, GRAPH_DOWNSTREAM);
}

void usage_find(struct usage *usage, struct graph *graph, const struct usage_config *config)
{
	const struct search search = { graph, config };

	join_client_filter(&search, GRAPH_RECORDER);
	join_client_filter(&search, GRAPH_PLAYER);
	graph_for_each(node, graph)
		node->marks = is_a_program_s(&search, node) ? USAGE_PROGRAM : 0;
	usage->playback = find_card(&search, GRAPH_SINK);
	usage->capture = find_card(&search, GRAPH_SOURCE);
	mark_microphones(&search);
	mark_speaker(&search);
	graph_for_each(node, graph) {
		const struct graph_node *device = graph_device_of(graph, node);

		if (node->marks & USAGE_PROGRAM && device && graph_is_ours(device) &&
		    !graph_is_monitor(device) &&
		    !(device->marks & (USAGE_FROM_CARD | USAGE_TO_CARD)))
			node->marks |= USAGE_OTHER_CARD;
	}
}
