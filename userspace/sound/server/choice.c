// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "sound/server/choice.h"

/* What both servers make when they have no sink. */
#define DUMMY_SINK "auto_null"

static enum graph_kind kind_for(const struct choice_request *request)
{
	return stream_is_input(request->role) ? GRAPH_SOURCE : GRAPH_SINK;
}

/* PipeWire records a sink's monitor by the sink's own name. */
static struct graph_node *find(const struct graph *graph, enum graph_kind kind, const char *name)
{
	struct graph_node *device = graph_find(graph, kind, name), *sink;
	char *end;
	const unsigned long index = strtoul(name, &end, 10);

	if (!device && *name && !*end)
		device = graph_at(graph, kind, (uint32_t)index);
	sink = !device && graph->pipewire ? graph_find(graph, GRAPH_SINK, name) : NULL;
	graph_for_each(node, graph)
		if (sink && graph_is_monitor(node) && node->device == sink->index)
			return node;
	return device ? device : sink;
}

static bool is_the_line(const struct graph_node *node, const struct choice_request *request)
{
	return node == request->line ||
	       (node->kind == kind_for(request) && node->card != GRAPH_NO_CARD &&
		node->card == request->line_card && node->pcm == request->line_pcm);
}

/* A sink that nobody hears may be a cable to a virtual microphone: the person's own business. */
static bool is_heard(const struct graph *graph, const struct graph_node *node,
		     const struct choice_request *request)
{
	return node->kind == GRAPH_SINK &&
	       (node->hardware || node == request->speaker ||
		(node == graph_default(graph, GRAPH_SINK) && !request->speaker));
}

/* Returns why @device is no microphone or speaker, or 0. */
static int objection_to(struct graph *graph, struct graph_node *device,
			const struct choice_request *request)
{
	int err = 0;

	if (graph_leads_to_our_card(graph, device))
		return SOUND_OWN_CARD;
	if (device->kind != kind_for(request))
		return SOUND_MONITOR;
	graph_for_each(node, graph) {
		if (!(node->marks & GRAPH_TRACED))
			continue;
		if (is_the_line(node, request))
			return SOUND_THE_LINE;
		if (request->role == STREAM_MIC && is_heard(graph, node, request))
			err = SOUND_MONITOR;
	}
	return err;
}

static int objection_to_default(struct graph *graph, struct graph_node *device,
				const struct choice_request *request)
{
	int err;

	if (!device || !strcmp(device->name, DUMMY_SINK))
		return -ENODEV;
	err = objection_to(graph, device, request);
	return !err && graph_is_monitor(device) ? SOUND_MONITOR : err;
}

/* The one in use, then the server's favourite, then the one that was plugged in last. */
static bool is_better(const struct graph_node *device, const struct graph_node *best,
		      const char *previous)
{
	if (!best || !strcmp(device->name, previous))
		return true;
	if (!strcmp(best->name, previous))
		return false;
	return device->priority != best->priority ? device->priority > best->priority :
						    device->index > best->index;
}

static struct graph_node *best_real_device(struct graph *graph,
					   const struct choice_request *request)
{
	struct graph_node *best = NULL;

	graph_for_each(node, graph)
		if (node->kind == kind_for(request) && node->hardware && !node->unplugged &&
		    is_better(node, best, request->previous) && !objection_to(graph, node, request))
			best = node;
	return best;
}

int choice_make(struct choice *choice, struct graph *graph, const struct choice_request *request)
{
	const bool line = stream_is_line(request->role);
	const enum graph_kind kind = kind_for(request);
	const char *name = line && !*request->name ? request->previous : request->name;
	const char *usual = kind == GRAPH_SOURCE ? graph->default_source : graph->default_sink;

	*choice = (struct choice){ .device = find(graph, kind, *name ? name : usual) };
	if (line || *name) {
		if (!choice->device)
			return -ENODEV;
		return line ? 0 : objection_to(graph, choice->device, request);
	}
	choice->passed_over = objection_to_default(graph, choice->device, request);
	if (choice->passed_over)
		choice->device = best_real_device(graph, request);
	return choice->device ? 0 : choice->passed_over;
}
