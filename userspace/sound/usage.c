// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "sound/usage.h"

/* Meters take 25 to 200 values a second. This many hold nothing of speech above its pitch. */
#define MAX_METER_RATE 400

struct search {
	const struct graph *graph;
	const struct usage_config *config;
	bool *marks; /* for each node */
};

static bool *mark_of(const struct search *search, const struct graph_node *node)
{
	return &search->marks[node - search->graph->nodes];
}

static bool is_stream(const struct graph_node *node)
{
	return node->kind == GRAPH_RECORDER || node->kind == GRAPH_PLAYER;
}

static bool is_for_voice(const struct search *search, const struct graph_node *stream)
{
	return stream->rate == search->config->voice_rate;
}

/* A program can give any process as its own. A helper has one stream of each sort, and no twin. */
static bool has_older_twin(const struct search *search, const struct graph_node *stream)
{
	graph_for_each(other, search->graph)
		if (other->kind == stream->kind && other->pid == stream->pid &&
		    other->index < stream->index &&
		    is_for_voice(search, other) == is_for_voice(search, stream))
			return true;
	return false;
}

static bool is_own(const struct search *search, const struct graph_node *node)
{
	return is_stream(node) && node->pid == search->config->pid;
}

/* On a card the helper has no line behind the server, whatever rate ALSA's settings force on it. */
static bool is_own_voice(const struct search *search, const struct graph_node *node)
{
	return is_own(search, node) && (search->config->card >= 0 || is_for_voice(search, node));
}

static bool is_of_a_helper(const struct search *search, const struct graph_node *stream)
{
	return stream->pid > 0 && !has_older_twin(search, stream) &&
	       (is_own(search, stream) || search->config->is_helper(stream->pid));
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

/* Whether sound leaves the server through this recorder, or enters it through this player. */
static bool is_a_program_s(const struct search *search, const struct graph_node *stream)
{
	return stream->running && (stream->rate <= 0 || stream->rate > MAX_METER_RATE) &&
	       !has_neighbour(search, stream,
			      stream->kind == GRAPH_RECORDER ? GRAPH_DOWNSTREAM : GRAPH_UPSTREAM) &&
	       !is_of_a_helper(search, stream);
}

/* Adds the programs at the far ends of what is marked, and clears that. Returns whether any. */
static bool collect(const struct search *search, enum graph_kind kind, struct usage_programs *set)
{
	bool any = false;

	graph_spread(search->graph, search->marks,
		     kind == GRAPH_RECORDER ? GRAPH_DOWNSTREAM : GRAPH_UPSTREAM);
	graph_for_each(node, search->graph) {
		struct usage_program program = { .client = node->client, .pid = node->pid };

		if (node->kind == kind && *mark_of(search, node) && is_a_program_s(search, node)) {
			memcpy(program.name, node->label, sizeof(program.name));
			usage_add_program(set, &program);
			any = true;
		}
		*mark_of(search, node) = false;
	}
	return any;
}

static struct usage_stream find_card(const struct search *search, enum graph_kind kind,
				     struct usage_programs *callers)
{
	struct usage_stream stream = { 0 };

	graph_for_each(node, search->graph) {
		if (node->kind != kind || !graph_is_card(node, search->config->card))
			continue;
		stream.listed = true;
		stream.held |= node->running;
		*mark_of(search, node) = true;
	}
	stream.used =
		collect(search, kind == GRAPH_SOURCE ? GRAPH_RECORDER : GRAPH_PLAYER, callers);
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

/*
 * The helper's own is one, whatever it is. So is a source that gets its sound nobody knows where.
 */
static void mark_microphones(const struct search *search)
{
	const struct graph *graph = search->graph;

	graph_for_each(node, graph)
		*mark_of(search, node) = node->kind == GRAPH_RECORDER &&
					 is_own_voice(search, node) &&
					 !graph_leads_to_our_card(graph, node);
	graph_spread(graph, search->marks, GRAPH_UPSTREAM);
	graph_for_each(node, graph) {
		if (node->kind != GRAPH_SOURCE)
			*mark_of(search, node) = false;
		else if (!has_neighbour(search, node, GRAPH_UPSTREAM))
			*mark_of(search, node) |=
				!graph_is_ours(node) && !is_own_line(search, node);
	}
}

int usage_find(struct usage *usage, const struct graph *graph, const struct usage_config *config)
{
	const struct search search = { graph, config, calloc(graph->count + 1, sizeof(bool)) };

	*usage = (struct usage){ 0 };
	if (!search.marks)
		return -ENOMEM;
	usage->playback = find_card(&search, GRAPH_SINK, &usage->callers);
	usage->capture = find_card(&search, GRAPH_SOURCE, &usage->callers);
	mark_microphones(&search);
	collect(&search, GRAPH_RECORDER, &usage->mic_recorders);
	graph_for_each(node, graph)
		*mark_of(&search, node) = node->kind == GRAPH_PLAYER && is_own_voice(&search, node);
	collect(&search, GRAPH_RECORDER, &usage->speaker_recorders);
	free(search.marks);
	return 0;
}

bool usage_has_program(const struct usage_programs *set, const struct usage_program *program)
{
	for (size_t i = 0; i < set->count; i++) {
		const struct usage_program *other = &set->programs[i];

		if (program->pid > 0 ? other->pid == program->pid :
				       other->client == program->client)
			return true;
	}
	return false;
}

void usage_add_program(struct usage_programs *set, const struct usage_program *program)
{
	if (set->count < USAGE_MAX_PROGRAMS && !usage_has_program(set, program))
		set->programs[set->count++] = *program;
}
