/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Folders that the environment names. The XDG specification calls a relative one invalid. */
#ifndef DOV_BASE_PATH_H
#define DOV_BASE_PATH_H

#include <stdlib.h>

static inline const char *absolute_path(const char *path)
{
	return path && path[0] == '/' ? path : NULL;
}

/* NULL unless the variable holds an absolute path. */
static inline const char *env_path(const char *variable)
{
	return absolute_path(getenv(variable));
}

#endif
