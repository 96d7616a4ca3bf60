/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where the user's files live, after the XDG Base Directory Specification. */
#ifndef DOV_STORE_FOLDERS_H
#define DOV_STORE_FOLDERS_H

#include <limits.h>

/* Of every file in the folder of settings. */
#define FOLDER_FILE_MODE 0600

/* Gives the path of @name in dov's folder of settings. Returns 0, or -ENOENT with no home. */
int folder_config_path(char path[PATH_MAX], const char *name);

/*
 * Makes that folder if need be, and waits until no other dov is changing its files. Returns a
 * descriptor to close afterwards, or a negative errno.
 */
int folder_lock_config(void);

#endif
