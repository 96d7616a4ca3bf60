/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Removes a test's temporary folder, with all that is in it. */
#ifndef DOV_TESTS_REMOVE_FOLDER_H
#define DOV_TESTS_REMOVE_FOLDER_H

#include <ftw.h>
#include <stdio.h>

static inline int remove_entry(const char *path, const struct stat *info, int kind,
			       struct FTW *place)
{
	(void)info;
	(void)kind;
	(void)place;
	return remove(path);
}

static inline void remove_folder(const char *folder)
{
	const int open_folders = 8;

	nftw(folder, remove_entry, open_folders, FTW_DEPTH | FTW_PHYS);
}

#endif
