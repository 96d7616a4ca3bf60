// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdio.h>

#include "call/call.h"
#include "cli/cli.h"
#include "sound/pcm_names.h"

struct listing {
	enum stream_role role;
	int count;
};

static bool print_device(void *owner, const char *name, const char *description)
{
	struct listing *listing = owner;
	const struct route_request request = { listing->role, name, NULL, CALL_VOICE_RATE };
	struct route route = { 0 };
	int err = pcm_probe(&route, &request);

	if (err && err != -EBUSY)
		return false;
	printf("  %-32s  %s%s\n", name, description, err ? " (in use)" : "");
	listing->count++;
	return true;
}

static void print_devices(const char *title, enum stream_role role)
{
	struct listing listing = { .role = role };

	puts(title);
	print_device(&listing, "default", "The system's default");
	pcm_list(stream_is_input(role), print_device, &listing);
	if (!listing.count)
		puts("  (none that you can open)");
}

static enum cli_status devices(const struct cli_args *args)
{
	(void)args;
	pcm_init();
	print_devices("Microphones, for --mic:", STREAM_MIC);
	print_devices("\nSpeakers, for --speaker:", STREAM_SPEAKER);
	return CLI_DONE;
}

const struct cli_command cli_devices = {
	.name = "devices",
	.summary = "List the microphones and speakers",
	.details =
		"The first column is the name for 'dov run' and the settings file. On a desktop,\n"
		"prefer default, pipewire:NODE=... and pulse:..., which other programs can share.",
	.run = devices,
};
