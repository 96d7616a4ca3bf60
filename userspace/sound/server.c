// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/tool.h"
#include "sound/server.h"

#define LISTING_BYTES ((size_t)256 * 1024)

enum sound_server server_of_plugin(const char *plugin)
{
	if (strstr(plugin, "PulseAudio"))
		return SERVER_PULSEAUDIO;
	return strstr(plugin, "PipeWire") ? SERVER_PIPEWIRE : SERVER_NONE;
}

bool server_name_is_default(const char *name)
{
	if (!strncmp(name, "plug:", 5))
		name += 5;
	return !strcmp(name, "default") || !strcmp(name, "pulse") || !strcmp(name, "pipewire");
}

bool server_node_is_ours(const char *text)
{
	/* Both servers name a device after its path in sysfs. */
	return strstr(text, "platform-snd_dov.");
}

bool server_default_is_ours(enum sound_server server, bool input)
{
	const char *pulse[] = { "pactl", input ? "get-default-source" : "get-default-sink", NULL };
	const char *pipewire[] = { "pw-metadata", "0",
				   input ? "default.audio.source" : "default.audio.sink", NULL };
	const char *chosen;
	char answer[1024];

	if (server == SERVER_NONE)
		return false;
	if (server == SERVER_PIPEWIRE)
		chosen = getenv("PIPEWIRE_NODE");
	else
		chosen = getenv(input ? "PULSE_SOURCE" : "PULSE_SINK");
	if (chosen && *chosen)
		return server_node_is_ours(chosen);
	tool_run(server == SERVER_PIPEWIRE ? pipewire : pulse, answer, sizeof(answer));
	return server_node_is_ours(answer);
}

static void list_pulseaudio(char *listing, device_found_fn found, void *owner)
{
	char name[256] = "pulse:", description[256], *line;

	while ((line = strsep(&listing, "\n"))) {
		if (sscanf(line, " Name: %249s", name + strlen("pulse:")) == 1)
			continue;
		if (sscanf(line, " Description: %255[^\n]", description) == 1 &&
		    !strstr(name, ".monitor"))
			found(owner, name, description);
	}
}

/* Returns whether any device was usable. */
static bool list_pipewire(char *listing, bool input, device_found_fn found, void *owner)
{
	char name[256] = "pipewire:", description[256] = "", *line;
	bool any = false;

	while ((line = strsep(&listing, "\n"))) {
		if (sscanf(line, " node.name = \"%246[^\"]", name + strlen("pipewire:")) == 1 ||
		    sscanf(line, " node.description = \"%255[^\"]", description) == 1)
			continue;
		if (strstr(line, input ? "class = \"Audio/Source" : "class = \"Audio/Sink"))
			any |= found(owner, name, description);
	}
	return any;
}

void server_list(bool input, device_found_fn found, void *owner)
{
	const char *pulse[] = { "pactl", "list", input ? "sources" : "sinks", NULL };
	const char *pipewire[] = { "pw-cli", "list-objects", "Node", NULL };
	char *listing = malloc(LISTING_BYTES);
	bool any;

	if (!listing)
		return;
	/*
	 * PipeWire may be handling only video, or be reachable only by way of PulseAudio's plugin.
	 */
	any = !tool_run(pipewire, listing, LISTING_BYTES) &&
	      list_pipewire(listing, input, found, owner);
	if (!any && !tool_run(pulse, listing, LISTING_BYTES))
		list_pulseaudio(listing, found, owner);
	free(listing);
}
