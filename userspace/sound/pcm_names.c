// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"
#include "sound/endpoint.h"
#include "sound/pcm_names.h"

/* What ALSA takes in an argument with no quotes around it. */
#define PLAIN "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-"

static void print_nothing(const char *file, int line, const char *function, int err,
			  const char *format, ...)
{
	(void)file, (void)line, (void)function, (void)err, (void)format;
}

void pcm_init(void)
{
	snd_lib_error_set_handler(print_nothing);
	/* PipeWire then ends a stream of its plugin rather than move it to another device. */
	setenv("PIPEWIRE_PROPS", "{ node.dont-reconnect=true node.dont-move=true }", 1);
}

/* ALSA names each card a dozen ways, and lists plugins that are no device at all. */
static bool is_worth_listing(const char *name)
{
	static const char *const plugins[] = { "null",	"lavrate",    "samplerate", "speexrate",
					       "speex", "upmix",      "vdownmix",   "jack",
					       "oss",	"sysdefault", "default" };

	for (size_t i = 0; i < ARRAY_SIZE(plugins); i++)
		if (!strcmp(name, plugins[i]))
			return false;
	return !strchr(name, ':') || !strncmp(name, "plughw:", strlen("plughw:"));
}

static void list_hints(device_found_fn found, void *owner)
{
	void **hints;

	if (snd_device_name_hint(-1, "pcm", &hints))
		return;
	for (void **hint = hints; *hint; hint++) {
		char *name = snd_device_name_get_hint(*hint, "NAME");
		char *description = snd_device_name_get_hint(*hint, "DESC");

		if (description)
			description[strcspn(description, "\n")] = '\0';
		if (name && is_worth_listing(name))
			found(owner, name, description ? description : "");
		free(name);
		free(description);
	}
	snd_device_name_free_hint(hints);
}

/* Returns whether any device was usable. */
static bool list_as(const char *prefix, const struct graph *graph, bool input,
		    device_found_fn found, void *owner)
{
	char name[ROUTE_NAME_SIZE];
	bool any = false;

	graph_for_each(node, graph) {
		const char *quote = node->name[strspn(node->name, PLAIN)] ? "\"" : "";

		if (node->kind != (input ? GRAPH_SOURCE : GRAPH_SINK) || graph_is_monitor(node))
			continue;
		snprintf(name, sizeof(name), "%s%s%s%s", prefix, quote, node->name, quote);
		any |= found(owner, name, node->label);
	}
	return any;
}

void pcm_list(bool input, device_found_fn found, void *owner)
{
	struct graph graph = { 0 };

	/* ALSA may lack PipeWire's plugin. */
	if (!survey_read(&graph, SERVER_NONE) &&
	    !(graph.pipewire && list_as("pipewire:NODE=", &graph, input, found, owner)))
		list_as("pulse:", &graph, input, found, owner);
	graph_free(&graph);
	list_hints(found, owner);
}

int pcm_open_name(snd_pcm_t **alsa, const char *name, enum stream_role role)
{
	const bool input = stream_is_input(role);
	snd_pcm_info_t *info;
	int err;

	/* ALSA's mean of an input's channels can be silence: see sound/polarity.h. */
	err = snd_pcm_open(alsa, name, input ? SND_PCM_STREAM_CAPTURE : SND_PCM_STREAM_PLAYBACK,
			   SND_PCM_NONBLOCK | SND_PCM_NO_AUTO_RESAMPLE |
				   (input ? SND_PCM_NO_AUTO_CHANNELS : 0));
	if (err || stream_is_line(role))
		return err;
	/* A plugin with several slaves can hide the card from endpoint_find(). */
	snd_pcm_info_alloca(&info);
	if (snd_pcm_info(*alsa, info) || !endpoint_card_is_ours(snd_pcm_info_get_card(info)))
		return 0;
	snd_pcm_close(*alsa);
	return SOUND_OWN_CARD;
}

int pcm_probe(struct route *route, const struct route_request *request)
{
	int err = route_find(route, request);
	snd_pcm_t *alsa;

	if (err || !route->name[0])
		return err;
	err = pcm_open_name(&alsa, route->name, request->role);
	if (!err)
		snd_pcm_close(alsa);
	return err;
}
