// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/path.h"
#include "control/runtime.h"

int runtime_open(char path[PATH_MAX])
{
	const char *base = env_path("XDG_RUNTIME_DIR");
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
