/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A file that the user names as input. */
#ifndef DOV_BASE_INFILE_H
#define DOV_BASE_INFILE_H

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

#endif
