// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "sound/server/pulse_nodes.h"

#define RESTORE_ID "module-stream-restore.id"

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

/* Empty if it is missing. */
static const char *text_of(const pa_proplist *properties, const char *key)
{
	const char *text = pa_proplist_gets(properties, key);

	return text ? text : "";
}

static int number_of(const pa_proplist *properties, const char *key, int otherwise)
{
	const char *text = text_of(properties, key);

	return *text ? (int)strtol(text, NULL, 10) : otherwise;
}

static uint64_t hash_of(const char *text)
{
	return graph_hash(GRAPH_HASH_START, text, strlen(text));
}

/* PipeWire's filters name a group of their nodes. PulseAudio's are each one module. */
static uint64_t filter_of(const pa_proplist *properties, uint32_t module)
{
	const char *group = text_of(properties, "node.link-group");

	if (*group)
		return hash_of(group);
	return module == PA_INVALID_INDEX ? 0 : (uint64_t)module + 1;
}

static void take_volume(struct graph_node *node, int mute, const pa_cvolume *volume)
{
	node->muted = mute;
	node->turned_down = pa_cvolume_valid(volume) && pa_cvolume_max(volume) == PA_VOLUME_MUTED;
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
	reading->graph->cookie = info->cookie;
	COPY(reading->graph->default_source, info->default_source_name);
	COPY(reading->graph->default_sink, info->default_sink_name);
}

static void describe_device(struct graph_node *node, const pa_proplist *properties, uint32_t module)
{
	if (!node->hardware && node->device == GRAPH_NONE)
		node->filter = filter_of(properties, module);
	node->priority = number_of(properties, "priority.session", node->priority);
	if (node->hardware) {
		node->card = number_of(properties, "alsa.card", GRAPH_NO_CARD);
		node->pcm = number_of(properties, "alsa.device", 0);
	}
}

void pulse_take_source(pa_context *context, const pa_source_info *info, int end, void *reading)
{
	struct graph_node *node = add(reading, end, GRAPH_SOURCE, end ? NULL : &info->index);

	(void)context;
	if (!node)
		return;
	node->device = info->monitor_of_sink;
	node->hardware = info->flags & PA_SOURCE_HARDWARE && node->device == GRAPH_NONE;
	node->running = info->state != PA_SOURCE_SUSPENDED;
	node->channels = info->sample_spec.channels;
	if (info->active_port) {
		node->priority = (int)info->active_port->priority;
		node->unplugged = info->active_port->available == PA_PORT_AVAILABLE_NO;
	}
	COPY(node->name, info->name);
	COPY(node->label, info->description);
	take_volume(node, info->mute, &info->volume);
	describe_device(node, info->proplist, info->owner_module);
}

void pulse_take_sink(pa_context *context, const pa_sink_info *info, int end, void *reading)
{
	struct graph_node *node = add(reading, end, GRAPH_SINK, end ? NULL : &info->index);

	(void)context;
	if (!node)
		return;
	node->hardware = info->flags & PA_SINK_HARDWARE;
	node->running = info->state != PA_SINK_SUSPENDED;
	node->channels = info->sample_spec.channels;
	if (info->active_port) {
		node->priority = (int)info->active_port->priority;
		node->unplugged = info->active_port->available == PA_PORT_AVAILABLE_NO;
	}
	COPY(node->name, info->name);
	COPY(node->label, info->description);
	take_volume(node, info->mute, &info->volume);
	describe_device(node, info->proplist, info->owner_module);
}

/* Servers go by the first of these that a stream has, and not all in the same order. */
static void take_identity(struct graph_identity *identity, const pa_proplist *properties)
{
	static const char *const keys[] = { RESTORE_ID, PA_PROP_MEDIA_ROLE, PA_PROP_APPLICATION_ID,
					    PA_PROP_APPLICATION_NAME, PA_PROP_MEDIA_NAME };
	const bool has_name = pa_proplist_contains(properties, PA_PROP_APPLICATION_NAME);
	const char *entry = text_of(properties, RESTORE_ID);
	pa_proplist *chosen = pa_proplist_new();
	char *text;

	for (size_t i = 0; i < ARRAY_SIZE(keys) - has_name; i++)
		if (*text_of(properties, keys[i]))
			pa_proplist_sets(chosen, keys[i], text_of(properties, keys[i]));
	text = pa_proplist_to_string_sep(chosen, " ");
	identity->key = hash_of(*entry ? entry : text);
	if (strlen(text) < sizeof(identity->properties) && !strchr(text, '\n'))
		COPY(identity->properties, text);
	pa_xfree(text);
	pa_proplist_free(chosen);
}

static enum graph_role role_of(const char *role)
{
	if (!strcmp(role, "phone"))
		return GRAPH_ROLE_CALL;
	return !strcmp(role, "event") || !strcmp(role, "alarm") ? GRAPH_ROLE_ALERT :
								  GRAPH_ROLE_UNKNOWN;
}

/* Fills in what is still missing. */
static void describe_program(struct graph_program *program, const pa_proplist *properties)
{
	if (!program->pid)
		program->pid = number_of(properties, PA_PROP_APPLICATION_PROCESS_ID, 0);
	if (!program->binary[0])
		COPY(program->binary, text_of(properties, PA_PROP_APPLICATION_PROCESS_BINARY));
}

static void describe_stream(struct graph_node *node, const pa_proplist *properties, uint32_t client,
			    uint32_t module)
{
	static const char *const names[] = { PA_PROP_APPLICATION_NAME,
					     PA_PROP_APPLICATION_PROCESS_BINARY,
					     PA_PROP_MEDIA_NAME };

	/* To PulseAudio, every client's stream belongs to the module that speaks the protocol. */
	node->filter =
		filter_of(properties, client == PA_INVALID_INDEX ? module : PA_INVALID_INDEX);
	node->program.client = client;
	describe_program(&node->program, properties);
	for (size_t i = 0; i < ARRAY_SIZE(names) && !node->program.name[0]; i++)
		COPY(node->program.name, text_of(properties, names[i]));
	take_identity(&node->identity, properties);
	node->role = role_of(text_of(properties, PA_PROP_MEDIA_ROLE));
	COPY(node->name, text_of(properties, "node.name"));
	COPY(node->target, text_of(properties, "target.object"));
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
	take_volume(node, info->mute, &info->volume);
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
	take_volume(node, info->mute, &info->volume);
	describe_stream(node, info->proplist, info->client, info->owner_module);
}

/* A stream made through PipeWire's own library leaves it to its client to name the process. */
void pulse_take_client(pa_context *context, const pa_client_info *info, int end, void *owner)
{
	const struct graph *graph = ((struct pulse_reading *)owner)->graph;

	(void)context;
	graph_for_each(node, graph)
		if (!end && node->program.client == info->index)
			describe_program(&node->program, info->proplist);
}
