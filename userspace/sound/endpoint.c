// SPDX-License-Identifier: GPL-2.0-or-later
#include <alsa/asoundlib.h>

#include "dov_abi.h"
#include "sound/endpoint.h"
#include "sound/server/pulse.h"

/* Settings can refer to each other in a circle. */
#define MAX_DEPTH 16

struct walk {
	struct endpoint *endpoint;
	snd_config_t *root;
	bool input;
	int depth;
};

static snd_config_t *field(snd_config_t *node, const char *key)
{
	snd_config_t *found;

	return node && !snd_config_search(node, key, &found) ? found : NULL;
}

/* Empty if it is missing. */
static const char *text_of(snd_config_t *node)
{
	const char *text;

	return node && !snd_config_get_string(node, &text) ? text : "";
}

static int number_of(snd_config_t *node, int otherwise)
{
	long number;

	if (node && !snd_config_get_integer(node, &number))
		return (int)number;
	return *text_of(node) ? (int)strtol(text_of(node), NULL, 10) : otherwise;
}

static void take_card(struct endpoint *endpoint, snd_config_t *pcm)
{
	snd_config_t *card = field(pcm, "card");
	const int number = *text_of(card) ? snd_card_get_index(text_of(card)) : number_of(card, 0);

	endpoint->card = number < 0 ? GRAPH_NO_CARD : number;
	endpoint->pcm = number_of(field(pcm, "device"), 0);
	endpoint->subdevice = number_of(field(pcm, "subdevice"), ENDPOINT_ANY_SUBDEVICE);
}

/* PipeWire's variable overrides the name, and PulseAudio's only the default. */
static void take_server(const struct walk *walk, enum sound_server server, snd_config_t *device)
{
	const char *variable = server == SERVER_PIPEWIRE ? "PIPEWIRE_NODE" :
			       walk->input		 ? "PULSE_SOURCE" :
							   "PULSE_SINK";
	const char *chosen = getenv(variable);
	char *name = walk->endpoint->device, *written = NULL;

	walk->endpoint->server = server;
	if (device && !snd_config_get_ascii(device, &written))
		snprintf(name, GRAPH_NAME_SIZE, "%s", written);
	free(written);
	if (chosen && *chosen && (server == SERVER_PIPEWIRE || !name[0]))
		snprintf(name, GRAPH_NAME_SIZE, "%s", chosen);
	if (!strcmp(name, "default") || !strcmp(name, "-1") || name[0] == '@')
		name[0] = '\0';
}

/* Returns the definition of the PCM behind @pcm, or NULL if this is the last. */
static snd_config_t *look_behind(const struct walk *walk, snd_config_t *pcm)
{
	const char *type = text_of(field(pcm, "type")), *server = text_of(field(pcm, "server"));

	if (!strcmp(type, "hw")) {
		take_card(walk->endpoint, pcm);
	} else if (!strcmp(type, "pulse")) {
		if (field(pcm, "fallback") && !pulse_may_run())
			return field(pcm, "fallback");
		if (!*server)
			take_server(walk, SERVER_PULSEAUDIO, field(pcm, "device"));
	} else if (!strcmp(type, "pipewire")) {
		if (!*server || !strcmp(server, "pipewire-0"))
			take_server(walk, SERVER_PIPEWIRE,
				    field(pcm, walk->input ? "capture_node" : "playback_node"));
	} else if (!strcmp(type, "asym")) {
		return field(pcm, walk->input ? "capture" : "playback");
	} else {
		walk->endpoint->altered |= strcmp(type, "plug") != 0 && strcmp(type, "empty") != 0;
		return field(pcm, "slave");
	}
	return NULL;
}

static void follow(struct walk *walk, snd_config_t *node);

/* NOLINTBEGIN(misc-no-recursion): MAX_DEPTH bounds it */
static void follow_name(struct walk *walk, const char *name)
{
	snd_config_t *definition;

	if (snd_config_search_definition(walk->root, "pcm", name, &definition) < 0 &&
	    snd_config_search_definition(walk->root, "pcm_slave", name, &definition) < 0)
		return;
	follow(walk, definition);
	snd_config_delete(definition);
}

/* @node is a name, a PCM's definition, or a slave's. */
static void follow(struct walk *walk, snd_config_t *node)
{
	if (!node || ++walk->depth > 2 * MAX_DEPTH)
		return;
	if (*text_of(node))
		follow_name(walk, text_of(node));
	else
		follow(walk, field(node, "type") ? look_behind(walk, node) : field(node, "pcm"));
}
/* NOLINTEND(misc-no-recursion) */

void endpoint_find(struct endpoint *endpoint, const char *name, bool input)
{
	struct walk walk = { .endpoint = endpoint, .input = input };

	*endpoint = (struct endpoint){ .card = GRAPH_NO_CARD };
	if (!*name || snd_config_update_ref(&walk.root) < 0)
		return;
	follow_name(&walk, name);
	snd_config_unref(walk.root);
}

bool endpoint_shares_hardware(const struct endpoint *a, const struct endpoint *b)
{
	return a->card != GRAPH_NO_CARD && a->card == b->card && a->pcm == b->pcm &&
	       (a->subdevice == b->subdevice || a->subdevice == ENDPOINT_ANY_SUBDEVICE ||
		b->subdevice == ENDPOINT_ANY_SUBDEVICE);
}

bool endpoint_card_is_ours(int card)
{
	snd_ctl_card_info_t *info;
	snd_ctl_t *control;
	char name[16];
	bool ours;

	snprintf(name, sizeof(name), "hw:%d", card);
	if (card < 0 || snd_ctl_open(&control, name, 0))
		return false;
	snd_ctl_card_info_alloca(&info);
	ours = !snd_ctl_card_info(control, info) &&
	       !strcmp(snd_ctl_card_info_get_driver(info), DOV_DRIVER_NAME);
	snd_ctl_close(control);
	return ours;
}
