// SPDX-License-Identifier: GPL-2.0-or-later
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "store/folders.h"
#include "store/mute.h"

static bool is_held(int folder, const char *name)
{
	int file = openat(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
	bool held = file >= 0 && flock(file, LOCK_SH | LOCK_NB) && errno == EWOULDBLOCK;

	if (file >= 0)
		close(file);
	return held;
}

static bool find_left(const struct mute_mark *mark, bool remove)
{
	int folder = openat(mark->folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	DIR *entries = folder < 0 ? NULL : fdopendir(folder);
	bool found = false;

	if (!entries) {
		if (folder >= 0)
			close(folder);
		return false;
	}
	for (struct dirent *entry; (entry = readdir(entries));) {
		if (strncmp(entry->d_name, mark->prefix, strlen(mark->prefix)) != 0 ||
		    is_held(folder, entry->d_name))
			continue;
		found = true;
		if (remove)
			unlinkat(folder, entry->d_name, 0);
	}
	closedir(entries);
	return found;
}

bool mute_mark_open(struct mute_mark *mark, int folder, const char *kind)
{
	*mark = (struct mute_mark){ .folder = folder, .file = -1 };
	snprintf(mark->prefix, sizeof(mark->prefix), "muted-%s-", kind);
	snprintf(mark->name, sizeof(mark->name), "%s%d", mark->prefix, getpid());
	return folder >= 0 && find_left(mark, false);
}

void mute_mark_close(struct mute_mark *mark)
{
	if (mark->file >= 0)
		close(mark->file);
	if (mark->folder >= 0)
		close(mark->folder);
	*mark = MUTE_MARK_CLOSED;
}

int mute_mark_set(struct mute_mark *mark)
{
	if (mark->folder < 0)
		return mark->folder;
	if (mark->file < 0)
		mark->file = openat(mark->folder, mark->name,
				    O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, FOLDER_FILE_MODE);
	if (mark->file < 0)
		return -errno;
	/* Without the lock it mutes too many helpers, never too few. */
	flock(mark->file, LOCK_EX | LOCK_NB);
	return 0;
}

void mute_mark_unset(struct mute_mark *mark)
{
	if (mark->file < 0)
		return;
	unlinkat(mark->folder, mark->name, 0);
	close(mark->file);
	mark->file = -1;
}

void mute_mark_sweep(const struct mute_mark *mark)
{
	if (mark->folder >= 0)
		find_left(mark, true);
}
