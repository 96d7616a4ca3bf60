// SPDX-License-Identifier: GPL-2.0-or-later
/* Loading keys, with a message for each way in which their files go wrong. */
#include <errno.h>
#include <fcntl.h>
#include <gcrypt.h>
#include <string.h>
#include <unistd.h>

#include "cli/cli.h"
#include "io/keyfile.h"

static const char *describe(int err)
{
	switch (err) {
	case -ENODATA:
		return "the file is empty";
	case -EINVAL:
		return "this is not a key file";
	case -EPROTOTYPE:
		return "a shared key and an identity cannot stand in for each other";
	case -EPROTONOSUPPORT:
		return "it was made by a newer version of dov";
	case -EBADMSG:
		return "the key is cut short or mistyped";
	case -EEXIST:
		return "the file holds more than one line";
	default:
		return strerror(-err);
	}
}

uint8_t *cli_load_key(const char *path)
{
	uint8_t *key = gcry_malloc_secure(KEYFILE_KEY_BYTES);
	int fd = strcmp(path, "-") != 0 ? open(path, O_RDONLY | O_CLOEXEC) : dup(STDIN_FILENO);
	int err = fd < 0 ? -errno : -ENOMEM;
	bool exposed = false;

	if (key && fd >= 0)
		err = keyfile_read(KEYFILE_SHARED, fd, key, &exposed);
	if (fd >= 0)
		close(fd);
	if (err) {
		/* A key given in place of its file's name must not reach a log. */
		cli_fail("cannot read the key in %s: %s; give --key a file made by 'dov genkey > FILE'",
			 strstr(path, "dov-key-1:") ? "that argument" : path, describe(err));
		cli_free_key(key);
		return NULL;
	}
	if (exposed)
		cli_warn("other users can read the key in %s; run: chmod 600 %s", path, path);
	return key;
}

void cli_free_key(uint8_t *key)
{
	gcry_free(key);
}
