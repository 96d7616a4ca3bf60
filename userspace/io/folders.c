// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/folders.h"

/* The specification calls a relative path invalid. */
static const char *absolute(const char *path)
{
	return path && path[0] == '/' ? path : NULL;
}

int folder_config_path(char path[PATH_MAX], const char *name)
{
	const char *base = absolute(getenv("XDG_CONFIG_HOME")), *below = base ? "" : "/.config";

	if (!base)
		base = absolute(getenv("HOME"));
	if (!base) {
		const struct passwd *user = getpwuid(geteuid());

		base = user ? absolute(user->pw_dir) : NULL;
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

int folder_open_runtime(char path[PATH_MAX])
{
	const char *base = absolute(getenv("XDG_RUNTIME_DIR"));
	unsigned int user = geteuid();
	char session[32];
	struct stat info;
	int fd;

	/*
	 * A shell from su or cron lacks the variable, and should still find the session's helper.
	 */
	snprintf(session, sizeof(session), "/run/user/%u", user);
	if (!base && !access(session, W_OK))
		base = session;
	if (!base)
		snprintf(path, PATH_MAX, "/tmp/dov-%u", user);
	else if (snprintf(path, PATH_MAX, "%s/dov", base) >= PATH_MAX)
		return -ENAMETOOLONG;

	if (mkdir(path, S_IRWXU) && errno != EEXIST)
		return -errno;
	fd = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
	if (fd < 0)
		return errno == ENOTDIR || errno == EACCES ? -EPERM : -errno;
	if (!fstat(fd, &info) && info.st_uid == user && !(info.st_mode & (S_IRWXG | S_IRWXO)))
		return fd;
	close(fd);
	return -EPERM;
}
