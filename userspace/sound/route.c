// SPDX-License-Identifier: GPL-2.0-or-later
#include <alsa/asoundlib.h>

#include "base/ticks.h"
#include "sound/endpoint.h"
#include "sound/mixer.h"
#include "sound/route.h"

struct search {
	const struct route_request *request;
	bool input;
	struct endpoint own, line;
	struct graph graph;
	const struct graph_node *line_device; /* behind the server, or NULL */
};

/* The helper's own stream of that kind, for its line or else the person. Their rates differ. */
static struct graph_node *own_stream(const struct search *search, enum graph_kind kind, bool line)
{
	/* Those that stand in for other programs have a far lower rate. */
	graph_for_each(node, &search->graph)
		if (node->kind == kind && node->program.pid == getpid() &&
		    node->rate >= CALL_VOICE_RATE / 2 &&
		    (!search->line.server || (node->rate != CALL_VOICE_RATE) == line))
			return node;
	return NULL;
}

static const struct graph_node *device_in_use(const struct search *search, enum graph_kind kind,
					      bool line)
{
	const struct graph_node *stream = own_stream(search, kind, line);

	return stream ? graph_device_of(&search->graph, stream) : NULL;
}

static const struct graph_node *find_line(struct search *search)
{
	const struct graph_node *in_use =
		device_in_use(search, search->input ? GRAPH_RECORDER : GRAPH_PLAYER, true);
	const struct choice_request request = {
		.role = search->input ? STREAM_LINE_IN : STREAM_LINE_OUT,
		.name = search->line.device,
		.previous = in_use ? in_use->name : "",
	};
	struct choice choice;

	return choice_make(&choice, &search->graph, &request) ? NULL : choice.device;
}

static bool is_silent(struct graph *graph, struct graph_node *from)
{
	bool any = false, all = true;

	if (graph_is_silent(from))
		return true;
	graph_trace(graph, from);
	graph_for_each(node, graph) {
		if (node->marks & GRAPH_TRACED && node->hardware) {
			any = true;
			all &= graph_is_silent(node);
		}
	}
	return any && all;
}

static int route_by_server(struct route *route, struct search *search, const char *previous)
{
	const enum stream_role role = search->request->role;
	const struct graph_node *stream = own_stream(
		search, search->input ? GRAPH_RECORDER : GRAPH_PLAYER, stream_is_line(role));
	const struct choice_request request = {
		.role = role,
		.name = search->own.device,
		.previous = previous,
		.line = search->line_device,
		.line_card = search->line.card,
		.line_pcm = search->line.pcm,
		.speaker = device_in_use(search, GRAPH_PLAYER, false),
	};
	struct choice choice;
	int err = choice_make(&choice, &search->graph, &request);

	if (err)
		return err;
	/* A chain of plugins can only be opened as it is, and then goes to the server's default. */
	if (search->own.altered && choice.passed_over)
		return choice.passed_over;
	if (!search->own.altered && route->server == SERVER_PULSEAUDIO)
		route->name[0] = '\0';
	else if (!search->own.altered && !search->own.device[0])
		snprintf(route->name, sizeof(route->name), "pipewire:NODE=\"%s\"",
			 choice.device->name);
	memcpy(route->device, choice.device->name, sizeof(route->device));
	memcpy(route->label, choice.device->label, sizeof(route->label));
	/* Without libpulse, PipeWire's devices are only counted. */
	route->index = search->graph.cookie ? choice.device->index : 0;
	route->channels = choice.device->channels;
	route->passed_over = choice.passed_over;
	route->silent = is_silent(&search->graph, choice.device) ||
			(stream && stream->running && graph_is_silent(stream));
	route->strayed =
		stream && stream->device != GRAPH_NONE && stream->device != choice.device->index;
	return 0;
}

static int objection_to_card(const struct search *search, const struct endpoint *endpoint)
{
	const struct graph_node *line = search->line_device;

	if (endpoint_card_is_ours(endpoint->card))
		return SOUND_OWN_CARD;
	if (endpoint_shares_hardware(endpoint, &search->line) ||
	    (line && line->card == endpoint->card && line->pcm == endpoint->pcm))
		return SOUND_THE_LINE;
	return 0;
}

static bool card_has_pcm(int card, bool input)
{
	char path[64];

	snprintf(path, sizeof(path), "/dev/snd/pcmC%dD0%c", card, input ? 'c' : 'p');
	return !access(path, R_OK | W_OK);
}

/* ALSA ranks cards by their numbers. */
static bool take_first_real_card(struct route *route, struct search *search)
{
	for (int card = -1; !snd_card_next(&card) && card >= 0;) {
		snprintf(route->name, sizeof(route->name), "sysdefault:CARD=%d", card);
		endpoint_find(&search->own, route->name, search->input);
		if (search->own.card == card && card_has_pcm(card, search->input) &&
		    !objection_to_card(search, &search->own))
			return true;
	}
	return false;
}

static int route_by_card(struct route *route, struct search *search)
{
	int err = objection_to_card(search, &search->own);
	char *label = NULL;

	if (err && (strcmp(route->name, "default") != 0 || !take_first_real_card(route, search)))
		return err;
	route->passed_over = err;
	route->silent = mixer_is_silent(search->own.card, search->input);
	if (!snd_card_get_name(search->own.card, &label))
		snprintf(route->label, sizeof(route->label), "%s", label);
	free(label);
	return 0;
}

static int search_route(struct route *route, struct search *search, const char *previous)
{
	const bool voice = !stream_is_line(search->request->role);
	const enum sound_server server = route->server ? route->server : search->line.server;
	int err;

	if (!route->server && (!voice || search->own.card == GRAPH_NO_CARD))
		return 0;
	if (voice && graph_name_is_ours(search->own.device))
		return SOUND_OWN_CARD;
	err = server ? survey_read(&search->graph, server) : 0;
	if (err && route->server)
		return err;
	if (!err && voice && search->line.server)
		search->line_device = find_line(search);
	return route->server ? route_by_server(route, search, previous) :
			       route_by_card(route, search);
}

int route_find(struct route *route, const struct route_request *request)
{
	struct search search = { .request = request, .input = stream_is_input(request->role) };
	struct route found = { 0 };
	int err;

	endpoint_find(&search.own, request->name, search.input);
	endpoint_find(&search.line, request->line ? request->line : "", search.input);
	found.server = search.own.server;
	snprintf(found.name, sizeof(found.name), "%s", request->name);
	err = search_route(&found, &search, route->device);
	graph_free(&search.graph);
	if (!err)
		*route = found;
	return err;
}

bool route_is_same(const struct route *a, const struct route *b)
{
	return !strcmp(a->name, b->name) && !strcmp(a->device, b->device) &&
	       (a->index == b->index || !a->index || !b->index);
}
