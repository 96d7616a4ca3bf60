// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "sound/pulse_nodes.h"

/* FNV-1a's constants, for 64 bits. */
#define HASH_START UINT64_C(0xcbf29ce484222325)
#define HASH_PRIME UINT64_C(0x100000001b3)

_Static_assert(PA_INVALID_INDEX == GRAPH_NONE, "indexes pass as they are");

#define COPY(to, text) snprintf(to, sizeof(to), "%s", (text) ? (text) : "")

static struct graph_node *add(struct pulse_reading *reading, int end, enum graph_kind kind,
			      const uint32_t *index)
{
	struct graph_node *node = end ? NULL : graph_add(reading->graph, kind, *index);

	if (end < 0)
		reading->err = -EIO;
	else if (!end && !node)
		reading->err = -ENOMEM;
	return node;
}

/* PipeWire's filters name a group of their nodes. PulseAudio's are each one module. */
static uint64_t filter_of(const pa_proplist *properties, uint32_t module)
{
	const char *group = pa_proplist_gets(properties, "node.link-group");
	uint64_t hash = HASH_START;

	if (!group)
		return module == PA_INVALID_INDEX ? 0 : (uint64_t)module + 1;
	while (*group)
		hash = (hash ^ (uint8_t)*group++) * HASH_PRIME;
	return hash;
}

void pulse_take_server(pa_context *context, const pa_server_info *info, void *owner)
{
	struct pulse_reading *reading = owner;

	(void)context;
	if (!info) {
		reading->err = -EIO;
		return;
	}
	reading->graph->pipewire = info->server_name && strstr(info->server_name, "PipeWire");
	COPY(reading->graph->default_source, info->default_source_name);
	COPY(reading->graph->default_sink, info->default_sink_name);
}

void pulse_take_source(pa_context *context, const pa_source_info *info, int end, void *reading)
{
	struct graph_node *node = add(reading, end, GRAPH_SOURCE, end ? NULL : &info->index);

	(void)context;
	if (!node)
		return;
	node->device = info->monitor_of_sink;
	if (!(info->flags & PA_SOURCE_HARDWARE) && node->device == GRAPH_NONE)
		node->filter = filter_of(info->proplist, info->owner_module);
	node->running = info->state != PA_SOURCE_SUSPENDED;
	COPY(node->name, info->name);
	COPY(node->label, info->description);
}

void pulse_take_sink(pa_context *context, const pa_sink_info *info, int end, void *reading)
{
	struct graph_node *node = add(reading, end, GRAPH_SINK, end ? NULL : &info->index);

	(void)context;
	if (!node)
		return;
	if (!(info->flags & PA_SINK_HARDWARE))
		node->filter = filter_of(info->proplist, info->owner_module);
	node->running = info->state != PA_SINK_SUSPENDED;
	COPY(node->name, info->name);
	COPY(node->label, info->description);
}

static int pid_of(const pa_proplist *properties)
{
	const char *pid = pa_proplist_gets(properties, PA_PROP_APPLICATION_PROCESS_ID);

	return pid ? (int)strtol(pid, NULL, 10) : 0;
}

static void describe_stream(struct graph_node *node, const pa_proplist *properties, uint32_t client,
			    uint32_t module)
{
	static const char *const names[] = { PA_PROP_APPLICATION_NAME,
					     PA_PROP_APPLICATION_PROCESS_BINARY,
					     PA_PROP_MEDIA_NAME };

	node->client = client;
	/* To PulseAudio, every client's stream belongs to the module that speaks the protocol. */
	node->filter =
		filter_of(properties, client == PA_INVALID_INDEX ? module : PA_INVALID_INDEX);
	node->pid = pid_of(properties);
	for (size_t i = 0; i < ARRAY_SIZE(names) && !node->label[0]; i++)
		COPY(node->label, pa_proplist_gets(properties, names[i]));
}

void pulse_take_recorder(pa_context *context, const pa_source_output_info *info, int end,
			 void *reading)
{
	struct graph_node *node = add(reading, end, GRAPH_RECORDER, end ? NULL : &info->index);

	(void)context;
	if (!node)
		return;
	node->device = info->source;
	node->running = !info->corked;
	node->rate = (int)info->sample_spec.rate;
	describe_stream(node, info->proplist, info->client, info->owner_module);
}

void pulse_take_player(pa_context *context, const pa_sink_input_info *info, int end, void *reading)
{
	struct graph_node *node = add(reading, end, GRAPH_PLAYER, end ? NULL : &info->index);

	(void)context;
	if (!node)
		return;
	node->device = info->sink;
	node->running = !info->corked;
	node->rate = (int)info->sample_spec.rate;
	describe_stream(node, info->proplist, info->client, info->owner_module);
}

/* A stream made through PipeWire's own library leaves it to its client to name the process. */
void pulse_take_client(pa_context *context, const pa_client_info *info, int end, void *owner)
{
	const struct graph *graph = ((struct pulse_reading *)owner)->graph;

	(void)context;
	for (size_t i = 0; !end && i < graph->count; i++)
		if (graph->nodes[i].client == info->index && !graph->nodes[i].pid)
			graph->nodes[i].pid = pid_of(info->proplist);
}
