// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "base/io.h"
#include "base/util.h"
#include "store/spool.h"

/* Enough to tell a sound file from an endless device or pipe of something else. */
#define SNIFF_BYTES (4 << 20)

static int open_temporary(bool secret)
{
	const char *folder = getenv("TMPDIR");
	char path[PATH_MAX];
	int fd;

	if (secret)
		return memfd_create("dov", MFD_CLOEXEC);
	snprintf(path, sizeof(path), "%s/dov-XXXXXX", folder && *folder ? folder : "/tmp");
	fd = mkostemp(path, O_CLOEXEC);
	if (fd >= 0)
		unlink(path);
	return fd;
}

/* Copies until there are @enough bytes. Returns 1 then, 0 at the end, or a negative errno. */
static int copy(struct spool *spool, int from, int64_t enough)
{
	spool->window_at = -1;
	while (spool->size < enough) {
		ssize_t got = read(from, spool->window, sizeof(spool->window));
		int err;

		if (got <= 0)
			return got ? -errno : 0;
		err = write_all(spool->fd, spool->window, got);
		if (err)
			return err;
		spool->size += got;
	}
	return 1;
}

static int copy_all(struct spool *spool, int from, bool secret, bool (*is_sound)(struct spool *))
{
	int more;

	spool->fd = open_temporary(secret);
	if (spool->fd < 0)
		return -errno;
	more = copy(spool, from, SNIFF_BYTES);
	if (more <= 0)
		return more;
	if (!is_sound(spool))
		return -EILSEQ;
	more = copy(spool, from, secret ? (int64_t)SPOOL_MAX_MEMORY_GIB << 30 : INT64_MAX);
	return more > 0 ? -EFBIG : more;
}

int spool_open(struct spool *spool, const char *path, bool secret, bool (*is_sound)(struct spool *))
{
	const int fd = infile_open(path);
	struct stat info;
	int err;

	spool->fd = fd;
	spool->err = 0;
	spool->size = 0;
	spool->window_at = -1;
	if (fd < 0 || fstat(fd, &info))
		return -errno;
	if (S_ISREG(info.st_mode)) {
		spool->size = info.st_size;
		return 0;
	}
	err = copy_all(spool, fd, secret, is_sound);
	close(fd);
	return err;
}

void spool_close(struct spool *spool)
{
	if (spool->fd >= 0)
		close(spool->fd);
	explicit_bzero(spool->window, sizeof(spool->window));
}

static void move_window(struct spool *spool, int64_t at)
{
	ssize_t got = 0;

	if (at < spool->size)
		got = pread(spool->fd, spool->window,
			    MIN((int64_t)sizeof(spool->window), spool->size - at), at);
	if (got < 0) {
		spool->err = -errno;
		got = 0;
	}
	memset(spool->window + got, 0, sizeof(spool->window) - got);
	spool->window_at = at;
}

const uint8_t *spool_at(struct spool *spool, int64_t at)
{
	/* A search looks a little ahead and comes back, so the window keeps what is just behind. */
	if (spool->window_at < 0 || at < spool->window_at ||
	    at + SPOOL_VIEW > spool->window_at + (int64_t)sizeof(spool->window))
		move_window(spool, MAX(at - (int64_t)sizeof(spool->window) / 4, 0));
	return spool->window + (at - spool->window_at);
}

int64_t spool_find(struct spool *spool, int64_t from, int64_t end, const void *bytes, size_t count)
{
	while (from < end) {
		const uint8_t *here = spool_at(spool, from);
		const size_t left = spool->window + sizeof(spool->window) - here;
		const uint8_t *found = memmem(here, left, bytes, count);

		if (found)
			return MIN(from + (found - here), end);
		from += (int64_t)(left - count + 1);
	}
	return end;
}
