// SPDX-License-Identifier: GPL-2.0-or-later
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/infile.h"
#include "base/util.h"
#include "media/soundfile_bytes.h"

/* sox, arecord and ffmpeg each write a size from here up when they cannot know it. */
#define UNKNOWN_SIZES 0x7fff0000
#define MAX_CHUNKS 1000
/* Enough to tell a sound file from an endless device or pipe of something else. */
#define SNIFF_BYTES (4 << 20)

struct chunk {
	char id[4];
	uint32_t size;
};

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

static bool is_foreign(struct sound_bytes *bytes)
{
	SF_INFO info;
	SNDFILE *file = sound_bytes_decode(bytes, &info);

	if (file)
		sf_close(file);
	return !file && sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT;
}

static int copy_all(struct sound_bytes *bytes, int from)
{
	char buffer[1 << 16];
	bool sniffed = false;
	ssize_t got;
	int err = 0;

	while (!err && (got = read(from, buffer, sizeof(buffer)))) {
		for (ssize_t done = 0, put; got > 0 && done < got && !err; done += put) {
			put = write(bytes->fd, buffer + done, got - done);
			err = put < 0 ? -errno : 0;
		}
		if (got < 0)
			err = -errno;
		bytes->size += got;
		if (!err && !sniffed && bytes->size >= SNIFF_BYTES) {
			sniffed = true;
			if (is_foreign(bytes))
				break;
		}
	}
	explicit_bzero(buffer, sizeof(buffer));
	return err;
}

static bool read_chunk(const struct sound_bytes *bytes, sf_count_t at, struct chunk *chunk)
{
	if (pread(bytes->fd, chunk, sizeof(*chunk), at) != sizeof(*chunk))
		return false;
	chunk->size = le32toh(chunk->size);
	return true;
}

static void inspect_wav(struct sound_bytes *bytes)
{
	const sf_count_t header = sizeof(struct chunk);
	struct chunk riff, chunk;
	sf_count_t at = header + 4;

	if (!read_chunk(bytes, 0, &riff) || memcmp(riff.id, "RIFF", 4) != 0 ||
	    (read_chunk(bytes, header, &chunk) && memcmp(chunk.id, "WAVE", 4) != 0))
		return;
	for (int i = 0; i < MAX_CHUNKS && read_chunk(bytes, at, &chunk); i++) {
		if (memcmp(chunk.id, "data", 4) != 0) {
			at += header + chunk.size + chunk.size % 2;
			continue;
		}
		if (chunk.size ? chunk.size >= UNKNOWN_SIZES : header + riff.size != bytes->size)
			bytes->data_size_at = at + 4;
		else
			bytes->truncated = at + header + chunk.size > bytes->size;
		return;
	}
	bytes->truncated = header + riff.size > bytes->size;
}

/* An MP3 says how long it is only in a first frame marked "Xing" or "Info". */
static void inspect_mp3(struct sound_bytes *bytes)
{
	uint8_t head[64] = { 0 };
	const uint8_t *mark;
	sf_count_t start = 0;
	uint32_t fields[3]; /* the flags, the frames and the bytes */

	if (pread(bytes->fd, head, sizeof(head), 0) > 0 && !memcmp(head, "ID3", 3))
		start = 10 + (head[6] << 21 | head[7] << 14 | head[8] << 7 | head[9]);
	if (pread(bytes->fd, head, sizeof(head), start) != sizeof(head) || head[0] != 0xff)
		return;
	mark = memmem(head, sizeof(head) - sizeof(fields), "Xing", 4);
	if (!mark)
		mark = memmem(head, sizeof(head) - sizeof(fields), "Info", 4);
	/* libsndfile would guess the length from the size, and stop there even if more follows. */
	bytes->hide_end = !mark;
	if (!mark)
		return;
	memcpy(fields, mark + 4, sizeof(fields));
	bytes->truncated =
		(be32toh(fields[0]) & 3) == 3 && start + be32toh(fields[2]) > bytes->size;
}

int sound_bytes_open(struct sound_bytes *bytes, const char *path, bool secret)
{
	int fd = infile_open(path);
	struct stat info;
	int err = 0;

	*bytes = (struct sound_bytes){ .fd = fd };
	if (fd < 0 || fstat(fd, &info))
		return -errno;
	if (S_ISREG(info.st_mode)) {
		bytes->size = info.st_size;
	} else {
		bytes->fd = open_temporary(secret);
		err = bytes->fd < 0 ? -errno : copy_all(bytes, fd);
		close(fd);
	}
	if (err)
		return err;
	inspect_wav(bytes);
	inspect_mp3(bytes);
	return 0;
}

void sound_bytes_close(struct sound_bytes *bytes)
{
	if (bytes->fd >= 0)
		close(bytes->fd);
}

static sf_count_t get_size(void *owner)
{
	return ((struct sound_bytes *)owner)->size;
}

static sf_count_t tell(void *owner)
{
	return ((struct sound_bytes *)owner)->position;
}

static sf_count_t seek(sf_count_t offset, int whence, void *owner)
{
	struct sound_bytes *bytes = owner;
	sf_count_t base = whence == SEEK_SET ? 0 : whence == SEEK_END ? bytes->size : tell(owner);

	if (whence == SEEK_END && bytes->hide_end)
		return -1;
	if (__builtin_add_overflow(base, offset, &offset) || offset < 0)
		return -1;
	return bytes->position = offset;
}

/* Replaces the size at @at, where @buffer covers it, by the number of bytes that follow it. */
static void mend_size(const struct sound_bytes *bytes, sf_count_t at, uint8_t *buffer,
		      sf_count_t count)
{
	uint32_t size = MIN(bytes->size - at - 4, UINT32_MAX);

	for (sf_count_t i = at - bytes->position, n = 0; n < 4; i++, n++)
		if (i >= 0 && i < count)
			buffer[i] = size >> 8 * n;
}

static sf_count_t read_bytes(void *buffer, sf_count_t count, void *owner)
{
	struct sound_bytes *bytes = owner;
	ssize_t got = bytes->position < bytes->size ?
			      pread(bytes->fd, buffer, count, bytes->position) :
			      0;

	if (got < 0) {
		bytes->err = -errno;
		return 0;
	}
	if (bytes->data_size_at) {
		mend_size(bytes, 4, buffer, got);
		mend_size(bytes, bytes->data_size_at, buffer, got);
	}
	bytes->position += got;
	return got;
}

SNDFILE *sound_bytes_decode(struct sound_bytes *bytes, SF_INFO *info)
{
	SF_VIRTUAL_IO io = { get_size, seek, read_bytes, NULL, tell };

	*info = (SF_INFO){ 0 };
	bytes->position = 0;
	return sf_open_virtual(&io, SFM_READ, info, bytes);
}
