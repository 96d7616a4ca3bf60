// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <pwd.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/path.h"
#include "store/folders.h"

int folder_config_path(char path[PATH_MAX], const char *name)
{
	const char *base = env_path("XDG_CONFIG_HOME"), *below = base ? "" : "/.config";

	if (!base)
		base = env_path("HOME");
	if (!base) {
		const struct passwd *user = getpwuid(geteuid());

		base = user ? absolute_path(user->pw_dir) : NULL;
	}
	if (base && snprintf(path, PATH_MAX, "%s%s/dov/%s", base, below, name) < PATH_MAX)
		return 0;
	snprintf(path, PATH_MAX, "~/.config/dov/%s", name);
	return base ? -ENAMETOOLONG : -ENOENT;
}

int folder_lock_config(void)
{
	char path[PATH_MAX];
	int err = folder_config_path(path, ""), fd;

	if (err)
		return err;
	for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		if (mkdir(path, S_IRWXU) && errno != EEXIST && !err)
			err = -errno;
		*slash = '/';
	}
	fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0)
		return err ? err : -errno;
	/* Some network file systems cannot lock. Each file is still replaced whole there. */
	flock(fd, LOCK_EX);
	return fd;
}
