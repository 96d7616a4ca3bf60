// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sound/pipewire.h"
#include "sound/pulse.h"
#include "sound/server.h"

/* What ALSA takes in an argument with no quotes around it. */
#define PLAIN "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-"

struct survey {
	struct graph graph;
	struct pulse *pulse; /* NULL if PipeWire's tools gave the graph */
};

enum sound_server server_of_plugin(const char *plugin)
{
	if (strstr(plugin, "PulseAudio"))
		return SERVER_PULSEAUDIO;
	return strstr(plugin, "PipeWire") ? SERVER_PIPEWIRE : SERVER_NONE;
}

/* SERVER_NONE asks whichever runs. Follow it with end_survey() whatever it returns. */
static bool begin_survey(struct survey *survey, enum sound_server server)
{
	*survey = (struct survey){ 0 };
	if (!pulse_open(&survey->pulse) && !pulse_read(survey->pulse, &survey->graph) &&
	    (server != SERVER_PIPEWIRE || survey->graph.pipewire))
		return true;
	pulse_close(survey->pulse);
	survey->pulse = NULL;
	return server != SERVER_PULSEAUDIO && !pipewire_read(&survey->graph);
}

static void end_survey(struct survey *survey)
{
	pulse_close(survey->pulse);
	graph_free(&survey->graph);
}

/* Copies an argument of an ALSA name, which stands after @key or else at @place in the list. */
static void take_argument(char value[GRAPH_NAME_SIZE], const char *list, const char *key, int place)
{
	const char *at = strstr(list, key);

	if (at) {
		at += strlen(key);
	} else if (!strchr(list, '=')) {
		for (at = list; at && place; place--)
			at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL;
	}
	if (at && (*at == '"' || *at == '\''))
		snprintf(value, GRAPH_NAME_SIZE, "%.*s", (int)strcspn(at + 1, "\"'"), at + 1);
	else if (at)
		snprintf(value, GRAPH_NAME_SIZE, "%.*s", (int)strcspn(at, ",\"'"), at);
}

/*
 * Gives the server's name for the device, which is empty for its default. False if only ALSA knows.
 */
static bool find_target(char target[GRAPH_NAME_SIZE], const struct server_device *device)
{
	const bool pipewire = device->server == SERVER_PIPEWIRE;
	const char *plugin = pipewire ? "pipewire" : "pulse", *name = device->name;
	const char *chosen = getenv(stream_is_input(device->role) ? "PULSE_SOURCE" : "PULSE_SINK");
	size_t length = strlen(plugin);

	if (!strncmp(name, "plug:", strlen("plug:")))
		name += strlen("plug:");
	name += strspn(name, "\"'");
	target[0] = '\0';
	if (!strncmp(name, plugin, length) && name[length] == ':')
		take_argument(target, name + length + 1, pipewire ? "NODE=" : "DEVICE=", pipewire);
	else if (strcmp(name, plugin) != 0 && strcmp(name, "default") != 0)
		return false;
	/* PipeWire's variable overrides the name, and PulseAudio's only the default. */
	if (pipewire)
		chosen = getenv("PIPEWIRE_NODE");
	if (chosen && *chosen && (pipewire || !target[0]))
		snprintf(target, GRAPH_NAME_SIZE, "%s", chosen);
	if (!strcmp(target, "default") || !strcmp(target, "-1") || target[0] == '@')
		target[0] = '\0';
	/* Each server has several ways to number its devices. */
	return !target[0] || target[strspn(target, "0123456789")];
}

static const struct graph_node *find_device(const struct graph *graph, bool input, const char *name)
{
	const struct graph_node *device;

	if (!*name)
		name = input ? graph->default_source : graph->default_sink;
	device = graph_find(graph, input ? GRAPH_SOURCE : GRAPH_SINK, name);
	/* PipeWire records a sink's monitor by the sink's own name. */
	return !device && input && graph->pipewire ? graph_find(graph, GRAPH_SINK, name) : device;
}

/* Beside a line's stream, it is known by its rate. */
static const struct graph_node *find_stream(const struct graph *graph,
					    const struct server_device *device)
{
	enum graph_kind kind = stream_is_input(device->role) ? GRAPH_RECORDER : GRAPH_PLAYER;
	const struct graph_node *found = NULL;

	graph_for_each(node, graph)
		if (node->kind == kind && node->pid == getpid() &&
		    (!found || node->rate == device->rate))
			found = node;
	return found && found->device != GRAPH_NONE ? found : NULL;
}

static int judge(struct survey *survey, const struct server_device *device)
{
	const struct graph *graph = &survey->graph;
	const struct graph_node *stream = device->rate ? find_stream(graph, device) : NULL;
	char name[GRAPH_NAME_SIZE];
	const bool known = find_target(name, device);
	const struct graph_node *target =
		known ? find_device(graph, stream_is_input(device->role), name) : NULL;
	const bool target_is_ours = target && graph_leads_to_our_card(graph, target);

	if (!stream && known && name[0] && !target)
		return -ENODEV;
	if (stream_is_line(device->role))
		return 0;
	if (!stream)
		return target_is_ours ? SOUND_OWN_CARD : 0;
	if (!graph_leads_to_our_card(graph, stream))
		return 0;
	/* A server remembers a move, so opening the device anew would not undo it. */
	if (target && !target_is_ours && !pulse_move(survey->pulse, stream, target->name))
		return 0;
	return SOUND_OWN_CARD;
}

int server_check(const struct server_device *device)
{
	struct survey survey;
	int err;

	if (device->server == SERVER_NONE)
		return 0;
	err = begin_survey(&survey, device->server) ? judge(&survey, device) : 0;
	end_survey(&survey);
	return err;
}

static bool default_is_ours(const struct graph *graph, bool input)
{
	const struct graph_node *device = find_device(graph, input, "");

	return device && graph_leads_to_our_card(graph, device);
}

bool server_has_us_as_default(void)
{
	struct survey survey;
	bool ours = begin_survey(&survey, SERVER_NONE) &&
		    (default_is_ours(&survey.graph, true) || default_is_ours(&survey.graph, false));

	end_survey(&survey);
	return ours;
}

/* Returns whether any device was usable. */
static bool list_as(const char *prefix, const struct graph *graph, bool input,
		    device_found_fn found, void *owner)
{
	char name[GRAPH_NAME_SIZE + 32];
	bool any = false;

	graph_for_each(node, graph) {
		const char *quote = node->name[strspn(node->name, PLAIN)] ? "\"" : "";

		if (node->kind != (input ? GRAPH_SOURCE : GRAPH_SINK) || node->device != GRAPH_NONE)
			continue;
		snprintf(name, sizeof(name), "%s%s%s%s", prefix, quote, node->name, quote);
		any |= found(owner, name, node->label);
	}
	return any;
}

void server_list(bool input, device_found_fn found, void *owner)
{
	struct survey survey;
	const struct graph *graph = &survey.graph;

	/* ALSA may reach PipeWire only by way of PulseAudio's plugin. */
	if (begin_survey(&survey, SERVER_NONE) &&
	    !(graph->pipewire && list_as("pipewire:NODE=", graph, input, found, owner)))
		list_as("pulse:", graph, input, found, owner);
	end_survey(&survey);
}
