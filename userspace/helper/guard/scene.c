// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>

#include "base/util.h"
#include "helper/guard/scene.h"

static void note_departure(struct scene *scene, const struct scene_stream *stream)
{
	struct scene_departure *oldest = scene->departed;

	for (size_t i = 0; i < SCENE_MAX_DEPARTED; i++)
		if (scene->departed[i].at < oldest->at)
			oldest = &scene->departed[i];
	*oldest = (struct scene_departure){ stream->program, scene->now };
}

/* Takes the stream out of the old list. */
static struct scene_stream recall(struct scene *scene, const struct graph_node *node)
{
	scene_for_each(stream, scene) {
		if (scene->cookie == scene->graph->cookie && stream->kind == node->kind &&
		    stream->index == node->index) {
			const struct scene_stream known = *stream;

			stream->bound = false;
			return known;
		}
	}
	return (struct scene_stream){ .kind = node->kind,
				      .index = node->index,
				      .born = scene->now,
				      .touched_at = scene->now,
				      .origin = GRAPH_NONE };
}

static void follow(const struct scene *scene, struct scene_stream *stream, bool dov_heard)
{
	const struct graph_node *node = stream->node;
	const enum graph_kind kind = node->kind == GRAPH_RECORDER ? GRAPH_SOURCE : GRAPH_SINK;
	const struct graph_node *device = graph_device_of(scene->graph, node);
	const bool on_card = usage_is_on_card(node);

	if (on_card && !stream->on_card && !stream->bound) {
		stream->by_default =
			!node->target[0] && device == graph_default(scene->graph, kind);
		stream->drifted = stream->origin != GRAPH_NONE &&
				  !graph_at(scene->graph, kind, stream->origin);
	}
	/* A stream that is being moved is on no device for a moment. */
	if (!on_card && device)
		stream->origin = device->index;
	stream->on_card = on_card;
	if (on_card && (!stream->drifted || dov_heard))
		stream->bound = true;
	if (node->marks & USAGE_OTHER_CARD)
		stream->bound = false;
}

int scene_update(struct scene *scene, const struct graph *graph, const struct usage *usage,
		 bool dov_heard, int64_t now)
{
	struct scene_stream *streams = calloc(graph->count + 1, sizeof(*streams));
	const uint64_t layout = graph_layout(graph);
	bool recorder_ended = false, recorder_stays = false;
	size_t count = 0;

	if (!streams)
		return -ENOMEM;
	scene->graph = graph;
	scene->usage = *usage;
	scene->now = now;
	scene->action_count = 0;
	scene->next = SCENE_NEVER;
	if (layout != scene->layout)
		scene->rearranged_at = now;
	scene->layout = layout;

	graph_for_each(node, graph) {
		if (!graph_is_stream(node))
			continue;
		streams[count] = recall(scene, node);
		recorder_stays |= streams[count].bound && node->kind == GRAPH_RECORDER;
		streams[count].node = node;
		streams[count].program = node->program;
		if (node->marks & USAGE_PROGRAM)
			follow(scene, &streams[count], dov_heard);
		else
			streams[count].bound = streams[count].on_card = false;
		count++;
	}
	scene_for_each(ended, scene) {
		if (ended->bound && !ended->released)
			note_departure(scene, ended);
		recorder_ended |= ended->bound && ended->kind == GRAPH_RECORDER;
	}
	scene->hang_ups += recorder_ended && !recorder_stays;
	free(scene->streams);
	scene->streams = streams;
	scene->count = count;
	scene->cookie = graph->cookie;
	return 0;
}

void scene_free(struct scene *scene)
{
	free(scene->streams);
	*scene = (struct scene){ 0 };
}

struct scene_stream *scene_bound(const struct scene *scene, const struct graph_program *program,
				 enum graph_kind kind)
{
	struct scene_stream *newest = NULL;

	scene_for_each(stream, scene)
		if (stream->bound && stream->kind == kind &&
		    (!program || graph_same_program(&stream->program, program)) &&
		    (!newest || stream->index > newest->index))
			newest = stream;
	return newest;
}

bool scene_is_caller(const struct scene *scene, const struct graph_program *program)
{
	return scene_bound(scene, program, GRAPH_RECORDER) ||
	       scene_bound(scene, program, GRAPH_PLAYER);
}

bool scene_has_left(struct scene *scene, const struct graph_program *program, int64_t span)
{
	for (size_t i = 0; i < SCENE_MAX_DEPARTED; i++) {
		const struct scene_departure *one = &scene->departed[i];

		if (one->at &&
		    (!program || (program->pid == one->program.pid &&
				  graph_same_program(program, &one->program))) &&
		    !scene_has_waited(scene, one->at, span))
			return true;
	}
	return false;
}

bool scene_act(struct scene *scene, enum scene_verb verb, const struct scene_stream *stream,
	       uint32_t device)
{
	if (scene->action_count == SCENE_MAX_ACTIONS) {
		scene->next = scene->now;
		return false;
	}
	scene->actions[scene->action_count++] = (struct scene_action){ verb, stream->node, device };
	return true;
}

bool scene_has_waited(struct scene *scene, int64_t since, int64_t span)
{
	if (scene->now - since >= span)
		return true;
	scene->next = MIN(scene->next, since + span);
	return false;
}
