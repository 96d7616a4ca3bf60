// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/path.h"
#include "base/tool.h"
#include "sound/server/pipewire.h"

#define LISTING_BYTES ((size_t)256 * 1024)
#define PATIENCE_S 2

_Static_assert(GRAPH_NAME_SIZE == 256 && GRAPH_LABEL_SIZE == 96, "the formats below say so");

/* A node's class comes after its name and its description. */
static int take_devices(struct graph *graph, char *listing)
{
	char name[GRAPH_NAME_SIZE] = "", label[GRAPH_LABEL_SIZE] = "", *line;

	while ((line = strsep(&listing, "\n"))) {
		bool source = strstr(line, "class = \"Audio/Source");
		struct graph_node *node;

		if (sscanf(line, " node.name = \"%255[^\"]", name) == 1 ||
		    sscanf(line, " node.description = \"%95[^\"]", label) == 1 ||
		    (!source && !strstr(line, "class = \"Audio/Sink")))
			continue;
		node = graph_add(graph, source ? GRAPH_SOURCE : GRAPH_SINK, (uint32_t)graph->count);
		if (!node)
			return -ENOMEM;
		memcpy(node->name, name, sizeof(name));
		memcpy(node->label, label, sizeof(label));
		node->hardware = !strncmp(name, "alsa_", strlen("alsa_")) ||
				 !strncmp(name, "bluez_", strlen("bluez_"));
		node->channels = 2;
		label[0] = '\0';
	}
	return 0;
}

static void take_default(char name[GRAPH_NAME_SIZE], const char *listing, const char *key)
{
	const char *entry = strstr(listing, key);

	if (!entry || sscanf(entry + strlen(key), " value:'{ \"name\" : \"%255[^\"]", name) != 1)
		name[0] = '\0';
}

bool pipewire_may_run(void)
{
	const char *folder = env_path("XDG_RUNTIME_DIR");
	char path[PATH_MAX];

	if (!folder)
		return false;
	snprintf(path, sizeof(path), "%s/pipewire-0", folder);
	return !access(path, F_OK);
}

int pipewire_read(struct graph *graph)
{
	static const char *const nodes[] = { "pw-cli", "list-objects", "Node", NULL };
	static const char *const metadata[] = { "pw-metadata", "0", NULL };
	char *listing = malloc(LISTING_BYTES);
	int err = listing ? tool_run(nodes, PATIENCE_S, listing, LISTING_BYTES) : -ENOMEM;

	graph->count = 0;
	graph->pipewire = true;
	graph->cookie = 0;
	if (!err)
		err = take_devices(graph, listing);
	if (!err)
		err = tool_run(metadata, PATIENCE_S, listing, LISTING_BYTES);
	if (!err) {
		take_default(graph->default_source, listing, "key:'default.audio.source'");
		take_default(graph->default_sink, listing, "key:'default.audio.sink'");
	}
	free(listing);
	return err;
}
