// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "cli/cli.h"
#include "io/pcm.h"

static void print_device(void *count, const char *name, const char *description)
{
	if (pcm_name_is_ours(name))
		return;
	printf("  %-32s  %s\n", name, description);
	++*(int *)count;
}

static void print_devices(const char *title, bool input)
{
	int count = 0;

	puts(title);
	server_list(input, print_device, &count);
	pcm_list(input, print_device, &count);
	if (!count)
		puts("  (none found)");
}

static enum cli_status devices(const struct cli_args *args)
{
	(void)args;
	pcm_init();
	print_devices("Microphones, for --mic:", true);
	print_devices("\nSpeakers, for --speaker:", false);
	return CLI_DONE;
}

const struct cli_command cli_devices = {
	.name = "devices",
	.summary = "List the microphones and speakers",
	.details =
		"The first column is the name for 'dov run' and the settings file. On a desktop,\n"
		"prefer default, pipewire:... and pulse:..., which other programs can share.",
	.run = devices,
};
