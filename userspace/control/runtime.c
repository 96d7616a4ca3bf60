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

struct socket_name runtime_socket_name(int pid)
{
	struct socket_name name;

	snprintf(name.text, sizeof(name.text), RUNTIME_SOCKET_PREFIX "%d", pid);
	return name;
}

struct sockaddr_un runtime_address(int folder, const char *path, const char *name)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int size = sizeof(address.sun_path);

	/* An address is far shorter than a path may be. */
	if (snprintf(address.sun_path, size, "%s/%s", path, name) >= size)
		snprintf(address.sun_path, size, "/proc/self/fd/%d/%s", folder, name);
	return address;
}

bool runtime_is_our_user(int connection)
{
	struct ucred other;
	socklen_t size = sizeof(other);

	return !getsockopt(connection, SOL_SOCKET, SO_PEERCRED, &other, &size) &&
	       other.uid == geteuid();
}
