// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/io.h"
#include "base/util.h"
#include "store/outfile.h"

struct outfile {
	int fd, err;
	bool streams; /* it cannot seek, or has bytes before ours */
	int staged; /* the file in memory, or -1 */
	int folder; /* -1 if it is written directly */
	char name[NAME_MAX + 1];
	char aside[32]; /* its name until the commit */
	bool named; /* by that name */
	size_t buffered;
	char buffer[1 << 16];
};

static int open_direct(struct outfile *out, int fd)
{
	if (fd < 0)
		return -errno;
	out->fd = fd;
	out->streams = fcntl(fd, F_GETFL) & O_APPEND || lseek(fd, 0, SEEK_CUR);
	return 0;
}

static int open_aside(struct outfile *out, const char *path, mode_t mode)
{
	const char *slash = strrchr(path, '/');
	char folder[PATH_MAX];
	uint64_t unique;

	if (snprintf(out->name, sizeof(out->name), "%s", slash ? slash + 1 : path) > NAME_MAX ||
	    snprintf(folder, sizeof(folder), "%s", path) >= PATH_MAX)
		return -ENAMETOOLONG;
	if (!out->name[0])
		return -ENOENT;
	out->folder = open(dirname(folder), O_PATH | O_DIRECTORY | O_CLOEXEC);
	if (out->folder < 0 || getrandom(&unique, sizeof(unique), 0) < 0)
		return -errno;
	snprintf(out->aside, sizeof(out->aside), ".dov-%016llx", (unsigned long long)unique);

	/* A file with no name leaves nothing behind, even after a kill. Naming it takes /proc. */
	if (!access("/proc/self/fd", F_OK))
		out->fd = openat(out->folder, ".", O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
	if (out->fd >= 0)
		return 0;
	out->fd = openat(out->folder, out->aside, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode);
	out->named = out->fd >= 0;
	return out->named ? 0 : -errno;
}

static int open_path(struct outfile *out, const char *path, mode_t mode)
{
	char real[PATH_MAX];
	struct stat info;
	int err;

	if (!strcmp(path, "-"))
		return open_direct(out, fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0));
	if (lstat(path, &info))
		return errno == ENOENT ? open_aside(out, path, mode) : -errno;
	if (!realpath(path, real) || stat(real, &info) || !S_ISREG(info.st_mode))
		return open_direct(out, open(path, O_WRONLY | O_NOCTTY | O_CLOEXEC));
	/* Renaming would not ask whether the file may be written. */
	if (access(real, W_OK))
		return -errno;
	err = open_aside(out, real, S_IRUSR | S_IWUSR);
	/* Some file systems have no permissions to keep. */
	if (!err)
		(void)fchmod(out->fd, info.st_mode & (mode & S_IRWXO ? ACCESSPERMS : S_IRWXU));
	return err;
}

int outfile_open(struct outfile **out, const char *path, mode_t mode)
{
	int err;

	*out = calloc(1, sizeof(**out));
	if (!*out)
		return -ENOMEM;
	(*out)->fd = -1;
	(*out)->staged = -1;
	(*out)->folder = -1;
	err = open_path(*out, path, mode);
	if (err) {
		outfile_close(*out);
		*out = NULL;
	}
	return err;
}

void outfile_close(struct outfile *out)
{
	if (!out)
		return;
	if (out->named)
		unlinkat(out->folder, out->aside, 0);
	if (out->fd >= 0)
		close(out->fd);
	if (out->staged >= 0)
		close(out->staged);
	if (out->folder >= 0)
		close(out->folder);
	explicit_bzero(out, sizeof(*out));
	free(out);
}

bool outfile_is_direct(const struct outfile *out)
{
	return out->folder < 0;
}

bool outfile_can_seek(const struct outfile *out)
{
	return !out->streams;
}

bool outfile_is_terminal(const struct outfile *out)
{
	return isatty(out->fd);
}

bool outfile_would_replace(const struct outfile *out, const char *suffix, const struct stat *info)
{
	char name[2 * NAME_MAX];
	struct stat there;

	snprintf(name, sizeof(name), "%s%s", out->name, suffix);
	if (outfile_is_direct(out) ? fstat(out->fd, &there) : fstatat(out->folder, name, &there, 0))
		return false;
	return S_ISREG(there.st_mode) && there.st_dev == info->st_dev &&
	       there.st_ino == info->st_ino;
}

int outfile_descriptor(struct outfile *out)
{
	if (!out->streams)
		return out->fd;
	out->staged = memfd_create("dov", MFD_CLOEXEC);
	return out->staged < 0 ? -errno : out->staged;
}

static int flush(struct outfile *out)
{
	if (!out->err)
		out->err = write_all(out->fd, out->buffer, out->buffered);
	out->buffered = 0;
	return out->err;
}

int outfile_write(struct outfile *out, const void *bytes, size_t size)
{
	for (size_t done = 0; done < size && !out->err;) {
		size_t part = MIN(size - done, sizeof(out->buffer) - out->buffered);

		memcpy(out->buffer + out->buffered, (const char *)bytes + done, part);
		out->buffered += part;
		done += part;
		if (out->buffered == sizeof(out->buffer))
			flush(out);
	}
	return out->err;
}

int outfile_write_unbuffered(struct outfile *out, const void *bytes, size_t size)
{
	if (!flush(out))
		out->err = write_all(out->fd, bytes, size);
	return out->err;
}

static int put_in_place(struct outfile *out, const char *suffix)
{
	char name[NAME_MAX + 1], link[32];

	if (snprintf(name, sizeof(name), "%s%s", out->name, suffix) > NAME_MAX)
		return -ENAMETOOLONG;
	if (fsync(out->fd))
		return -errno;
	snprintf(link, sizeof(link), "/proc/self/fd/%d", out->fd);
	if (!out->named && linkat(AT_FDCWD, link, out->folder, out->aside, AT_SYMLINK_FOLLOW))
		return -errno;
	out->named = renameat(out->folder, out->aside, out->folder, name) != 0;
	return out->named ? -errno : 0;
}

int outfile_commit(struct outfile *out, const char *suffix)
{
	ssize_t got;

	for (off_t at = 0; out->staged >= 0 && !out->err; at += got) {
		got = pread(out->staged, out->buffer, sizeof(out->buffer), at);
		if (!got)
			break;
		out->err = got < 0 ? -errno : write_all(out->fd, out->buffer, got);
	}
	if (!flush(out) && !outfile_is_direct(out))
		out->err = put_in_place(out, suffix);
	return out->err;
}

int outfile_save(const char *path, mode_t mode, const void *bytes, size_t size)
{
	struct outfile *out;
	int err = outfile_open(&out, path, mode);

	if (!out)
		return err;
	outfile_write_unbuffered(out, bytes, size);
	err = outfile_commit(out, "");
	outfile_close(out);
	return err;
}
