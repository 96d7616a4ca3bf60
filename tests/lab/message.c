// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <stdio.h>

#include "lab/message.h"

static const char *key_file(void)
{
	const char *argv[] = { program_dov(), "genkey", NULL };
	static bool made;

	if (!made && program_run(argv, NULL, scratch("key")).status)
		errx(1, "dov genkey failed");
	made = true;
	return scratch("key");
}

struct usage send_data(enum mode_id mode, const uint8_t *bytes, size_t size, const char *path)
{
	const char *name = mode_get(mode)->name, *data = scratch("sent");
	const char *argv[] = { program_dov(), "send",	  "--key", key_file(), "--mode", name,
			       "--data",      "--parity", "0",	   data,       path,	 NULL };
	struct usage usage;

	file_write(data, bytes, size);
	remove(path);
	usage = program_run(argv, NULL, NULL);
	if (usage.status)
		errx(1, "dov send ended with status %d", usage.status);
	return usage;
}

struct usage receive_data(const char *path, uint8_t *bytes, size_t *size)
{
	const char *whole = scratch("received"), *partial = scratch("received.partial");
	const char *argv[] = {
		program_dov(), "receive", "--key", key_file(), "--data", path, whole, NULL,
	};
	struct usage usage;

	remove(whole);
	remove(partial);
	usage = program_run(argv, NULL, NULL);
	if (usage.status > 1)
		errx(1, "dov receive ended with status %d", usage.status);
	*size = file_read(usage.status ? partial : whole, bytes, *size);
	return usage;
}
