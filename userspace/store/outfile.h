/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A file that appears whole or not at all: it is written aside, synced, and renamed into place.
 * Standard output ("-"), pipes and devices cannot be replaced, and are written directly.
 */
#ifndef DOV_STORE_OUTFILE_H
#define DOV_STORE_OUTFILE_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

struct outfile;

/*
 * A new file gets @mode less the umask. One that exists keeps its own, but stays private if @mode
 * is. A symbolic link is followed. Returns 0 or a negative errno, as do the others.
 */
int outfile_open(struct outfile **out, const char *path, mode_t mode);
/* Wipes the buffer. Unless it was committed, nothing is left of the file. Takes NULL. */
void outfile_close(struct outfile *out);

bool outfile_is_direct(const struct outfile *out);
bool outfile_can_seek(const struct outfile *out);
bool outfile_is_terminal(const struct outfile *out);

/* Whether a commit with @suffix would destroy the file with that @info. */
bool outfile_would_replace(const struct outfile *out, const char *suffix, const struct stat *info);

/*
 * For a writer that needs a file that can seek, in place of outfile_write(). It stays @out's. If
 * the output is a pipe, this file is in memory until the commit. Returns it, or a negative errno.
 */
int outfile_descriptor(struct outfile *out);

/* After an error, these three do nothing and return it again. */
int outfile_write(struct outfile *out, const void *bytes, size_t size);
/* For secrets, since the buffer is not in locked memory. */
int outfile_write_unbuffered(struct outfile *out, const void *bytes, size_t size);
/* Puts the file in place, with @suffix (as a rule "") after its name. */
int outfile_commit(struct outfile *out, const char *suffix);

/* All the steps at once, unbuffered. */
int outfile_save(const char *path, mode_t mode, const void *bytes, size_t size);

#endif
