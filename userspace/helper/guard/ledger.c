// SPDX-License-Identifier: GPL-2.0-or-later
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "helper/guard/ledger.h"
#include "store/folders.h"

#define PREFIX "silenced-"
#define HEADER "dov silenced 1\n"
#define KEY_DIGITS 16

static int path_of(char path[PATH_MAX], int pid)
{
	char name[32];

	snprintf(name, sizeof(name), PREFIX "%d", pid);
	return folder_config_path(path, name);
}

/* Another helper may adopt and remove the file between the opening and the lock. */
static bool is_removed(int fd)
{
	struct stat info;

	return fstat(fd, &info) || !info.st_nlink;
}

static int create_file(void)
{
	char path[PATH_MAX];
	int err = path_of(path, getpid()), fd = -1;

	while (!err && (fd < 0 || is_removed(fd))) {
		if (fd >= 0)
			close(fd);
		fd = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, FOLDER_FILE_MODE);
		if (fd < 0)
			return -errno;
		flock(fd, LOCK_EX);
	}
	if (!err && !lseek(fd, 0, SEEK_END) && dprintf(fd, HEADER) < 0) {
		err = -errno;
		close(fd);
	}
	return err ? err : fd;
}

bool ledger_has(const struct ledger *ledger, uint64_t key)
{
	for (size_t i = 0; i < ledger->count; i++)
		if (ledger->entries[i].key == key)
			return true;
	return false;
}

static bool has_entry(const struct ledger *ledger, const struct graph_identity *identity)
{
	for (size_t i = 0; i < ledger->count; i++)
		if (!strcmp(ledger->entries[i].properties, identity->properties))
			return true;
	return false;
}

int ledger_add(struct ledger *ledger, const struct graph_identity *identity)
{
	struct graph_identity *entries;
	int err = 0;

	if (!identity->properties[0])
		return -ENAMETOOLONG;
	if (has_entry(ledger, identity))
		return 0;
	entries = reallocarray(ledger->entries, ledger->count + 1, sizeof(*entries));
	if (!entries)
		return -ENOMEM;
	ledger->entries = entries;
	if (!ledger->count)
		ledger->fd = create_file();
	if (ledger->fd < 0)
		return ledger->fd;
	if (dprintf(ledger->fd, "%0*" PRIx64 " %s\n", KEY_DIGITS, identity->key,
		    identity->properties) < 0)
		err = -errno;
	else
		entries[ledger->count++] = *identity;
	if (!ledger->count)
		close(ledger->fd);
	ledger->unsynced |= !err;
	return err;
}

void ledger_sync(struct ledger *ledger)
{
	char path[PATH_MAX];
	int folder;

	if (!ledger->unsynced || !ledger->count || folder_config_path(path, ""))
		return;
	ledger->unsynced = false;
	fsync(ledger->fd);
	folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (folder >= 0) {
		fsync(folder);
		close(folder);
	}
}

/* Returns whether all of the file has been taken over. A line that is not whole led to no mute. */
static bool copy_entries(struct ledger *ledger, FILE *file)
{
	char line[KEY_DIGITS + 2 + GRAPH_IDENTITY_SIZE], *rest;
	struct graph_identity identity;

	if (fgets(line, sizeof(line), file) && strcmp(line, HEADER) != 0)
		return false;
	while (fgets(line, sizeof(line), file)) {
		identity.key = strtoull(line, &rest, 16);
		if (rest != line + KEY_DIGITS || *rest++ != ' ' || *rest == '\n' ||
		    !strchr(rest, '\n'))
			continue;
		snprintf(identity.properties, sizeof(identity.properties), "%.*s",
			 (int)strcspn(rest, "\n"), rest);
		if (ledger_add(ledger, &identity))
			return false;
	}
	ledger_sync(ledger);
	return !ferror(file);
}

/* After a reboot, the dead helper may have had our own number, and its file becomes ours. */
static void adopt_file(struct ledger *ledger, int pid, bool wait)
{
	char path[PATH_MAX];
	FILE *file = path_of(path, pid) ? NULL : fopen(path, "re");

	if (!file)
		return;
	if (pid == getpid())
		copy_entries(ledger, file);
	else if (!flock(fileno(file), LOCK_EX | (wait ? 0 : LOCK_NB)) &&
		 !is_removed(fileno(file)) && copy_entries(ledger, file))
		unlink(path);
	fclose(file);
}

void ledger_adopt(struct ledger *ledger, int pid)
{
	char path[PATH_MAX];
	DIR *folder = folder_config_path(path, "") ? NULL : opendir(path);
	const struct dirent *entry;

	if (!folder)
		return;
	while ((entry = readdir(folder))) {
		const int owner = strncmp(entry->d_name, PREFIX, strlen(PREFIX)) ?
					  0 :
					  (int)strtol(entry->d_name + strlen(PREFIX), NULL, 10);

		if (owner > 0)
			adopt_file(ledger, owner, owner == pid);
	}
	closedir(folder);
}

void ledger_clear(struct ledger *ledger)
{
	char path[PATH_MAX];

	if (ledger->count && !path_of(path, getpid()))
		unlink(path);
	ledger_close(ledger);
}

void ledger_close(struct ledger *ledger)
{
	if (ledger->count)
		close(ledger->fd);
	free(ledger->entries);
	*ledger = (struct ledger){ 0 };
}
