// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "sound/module.h"

#define SECURE_BOOT "/sys/firmware/efi/efivars/SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c"

/* Where the kernel has no list of modules to read, that is not known. */
static bool is_known_to_be_missing(void)
{
	struct utsname system;
	char path[128], *line = NULL;
	bool missing = true;
	size_t size = 0;
	FILE *list;

	uname(&system);
	snprintf(path, sizeof(path), "/lib/modules/%s/modules.dep", system.release);
	list = fopen(path, "re");
	if (!list)
		return false;
	while (missing && getline(&line, &size, list) > 0)
		missing = !strstr(line, "/snd-dov.ko");
	free(line);
	fclose(list);
	return missing;
}

static bool secure_boot_is_on(void)
{
	/* The value follows four bytes of attributes. */
	unsigned char variable[5];
	FILE *file = fopen(SECURE_BOOT, "re");
	bool on;

	if (!file)
		return false;
	on = fread(variable, sizeof(variable), 1, file) == 1 && variable[4];
	fclose(file);
	return on;
}

enum module_state module_state(void)
{
	if (!access("/sys/module/snd_dov", F_OK))
		return MODULE_LOADED;
	if (is_known_to_be_missing())
		return MODULE_NOT_BUILT;
	return secure_boot_is_on() ? MODULE_NEEDS_KEY : MODULE_NOT_LOADED;
}
