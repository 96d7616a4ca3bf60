/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An input file's bytes, open to be read in any order even if they came through a pipe. */
#ifndef DOV_STORE_SPOOL_H
#define DOV_STORE_SPOOL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* So many bytes can be read at what spool_at() returns, and be searched for. */
#define SPOOL_VIEW 1024
/* Of a secret that comes through a pipe. */
#define SPOOL_MAX_MEMORY_GIB 4

/* It may hold speech: spool_close() wipes it. */
struct spool {
	int fd;
	int err; /* of the latest read that failed */
	int64_t size;
	int64_t window_at; /* negative while the window is empty */
	uint8_t window[1 << 16];
};

/*
 * @path may be "-". What cannot seek is copied to a temporary file that has no name, or if it is
 * @secret, to memory. The copy is given up if @is_sound rejects its first megabytes, for it might
 * never end. Returns 0, -EILSEQ in that case, -EFBIG, or an error of the system.
 */
int spool_open(struct spool *spool, const char *path, bool secret,
	       bool (*is_sound)(struct spool *));
void spool_close(struct spool *spool);

/* The bytes from @at on, with zeros after the file's end. They stay until the next call. */
const uint8_t *spool_at(struct spool *spool, int64_t at);

/* Where these few bytes next stand, starting from @from and before @end; or @end. */
int64_t spool_find(struct spool *spool, int64_t from, int64_t end, const void *bytes, size_t count);

#endif
