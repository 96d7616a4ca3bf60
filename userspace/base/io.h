/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Opening an input that the user names, and writing all that is given. */
#ifndef DOV_BASE_IO_H
#define DOV_BASE_IO_H

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* As open(2) for reading, but "-" gives a copy of standard input. */
static inline int infile_open(const char *path)
{
	if (!strcmp(path, "-"))
		return fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
	return open(path, O_RDONLY | O_CLOEXEC);
}

/* Returns 0 or a negative errno. */
static inline int write_all(int fd, const void *bytes, size_t size)
{
	for (size_t done = 0; done < size;) {
		const ssize_t written = write(fd, (const char *)bytes + done, size - done);

		if (written >= 0)
			done += written;
		else if (errno != EINTR)
			return -errno;
	}
	return 0;
}

#endif
