/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A small file that outlives its helper. The helper holds a lock on it, so one that nobody has
 * locked was left by a helper that has ended.
 */
#ifndef DOV_STORE_MARK_H
#define DOV_STORE_MARK_H

#include <stdbool.h>
#include <stddef.h>

/* The fields are private. */
struct mark {
	int folder, file;
	char prefix[48], name[64];
};

#define MARK_CLOSED ((struct mark){ .folder = -1, .file = -1 })

/*
 * Takes over @folder, a descriptor or a negative errno. Helpers whose marks have the same @topic
 * and @kind, two short words, stand in for each other.
 */
void mark_open(struct mark *mark, int folder, const char *topic, const char *kind);
/* Leaves a mark that is set for the next helper. */
void mark_close(struct mark *mark);

/* @size is the same each time, and may be 0. Returns 0 or a negative errno. */
int mark_set(struct mark *mark, const void *bytes, size_t size);
/* Removes this helper's mark. */
void mark_unset(struct mark *mark);

/* Is given a mark to read, or -1 if it cannot be opened. Returns whether to keep it. */
typedef bool (*mark_fn)(void *owner, int file);

/* Visits the marks that ended helpers have left. */
void mark_visit_left(const struct mark *mark, mark_fn visit, void *owner);

#endif
