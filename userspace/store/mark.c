// SPDX-License-Identifier: GPL-2.0-or-later
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "store/folders.h"
#include "store/mark.h"

void mark_open(struct mark *mark, int folder, const char *topic, const char *kind)
{
	*mark = (struct mark){ .folder = folder, .file = -1 };
	snprintf(mark->prefix, sizeof(mark->prefix), "%s-%s-", topic, kind);
	snprintf(mark->name, sizeof(mark->name), "%s%d", mark->prefix, getpid());
}

void mark_close(struct mark *mark)
{
	if (mark->file >= 0)
		close(mark->file);
	if (mark->folder >= 0)
		close(mark->folder);
	*mark = MARK_CLOSED;
}

int mark_set(struct mark *mark, const void *bytes, size_t size)
{
	if (mark->folder < 0)
		return mark->folder;
	if (mark->file < 0)
		mark->file = openat(mark->folder, mark->name,
				    O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, FOLDER_FILE_MODE);
	if (mark->file < 0)
		return -errno;
	/* Without the lock it binds too many helpers, never too few. */
	flock(mark->file, LOCK_EX | LOCK_NB);
	return size && pwrite(mark->file, bytes, size, 0) < 0 ? -errno : 0;
}

void mark_unset(struct mark *mark)
{
	if (mark->file < 0)
		return;
	unlinkat(mark->folder, mark->name, 0);
	close(mark->file);
	mark->file = -1;
}

static void visit_if_left(int folder, const char *name, mark_fn visit, void *owner)
{
	int file = openat(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
	bool held = file >= 0 && flock(file, LOCK_SH | LOCK_NB) && errno == EWOULDBLOCK;

	if (!held && !visit(owner, file))
		unlinkat(folder, name, 0);
	if (file >= 0)
		close(file);
}

void mark_visit_left(const struct mark *mark, mark_fn visit, void *owner)
{
	int folder = openat(mark->folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	DIR *entries = folder < 0 ? NULL : fdopendir(folder);

	if (!entries) {
		if (folder >= 0)
			close(folder);
		return;
	}
	for (struct dirent *entry; (entry = readdir(entries));)
		if (!strncmp(entry->d_name, mark->prefix, strlen(mark->prefix)))
			visit_if_left(folder, entry->d_name, visit, owner);
	closedir(entries);
}
