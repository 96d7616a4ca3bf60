/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A file that appears whole or not at all: it is written aside, synced, and renamed into place.
 * Standard output ("-"), pipes and devices cannot be replaced, and are written directly.
 */
#ifndef DOV_STORE_OUTFILE_H
#define DOV_STORE_OUTFILE_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

struct outfile;

/*
 * A new file gets @mode less the umask, and one that exists keeps its own. A symbolic link is
 * followed. Returns 0 or a negative errno, as do the others.
 */
int outfile_open(struct outfile **out, const char *path, mode_t mode);
/* Wipes the buffer. Unless it was committed, nothing is left of the file. Takes NULL. */
void outfile_close(struct outfile *out);

bool outfile_is_direct(const struct outfile *out);
bool outfile_is_terminal(const struct outfile *out);

/* For a writer that needs the file itself, in place of outfile_write(). It stays @out's. */
int outfile_descriptor(const struct outfile *out);

/* After an error, these three do nothing and return it again. */
int outfile_write(struct outfile *out, const void *bytes, size_t size);
/* Overwrites the first @size bytes, if the output can seek. */
int outfile_rewrite_start(struct outfile *out, const void *bytes, size_t size);
/* Puts the file in place, with @suffix (as a rule "") after its name. */
int outfile_commit(struct outfile *out, const char *suffix);

/* All the steps at once. */
int outfile_save(const char *path, mode_t mode, const void *bytes, size_t size);

#endif
