/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Keeps a mute beyond the life of a helper. A muted helper holds a lock on an empty file, so one
 * that nobody has locked was left by a helper that died, and mutes those that start in its place.
 */
#ifndef DOV_STORE_MUTE_H
#define DOV_STORE_MUTE_H

#include <stdbool.h>

/* The fields are private. */
struct mute_mark {
	int folder, file;
	char prefix[48], name[64];
};

#define MUTE_MARK_CLOSED ((struct mute_mark){ .folder = -1, .file = -1 })

/*
 * Takes over @folder, a descriptor or a negative errno. Helpers with the same @kind, a short word,
 * stand in for each other. Returns whether one of them has died muted.
 */
bool mute_mark_open(struct mute_mark *mark, int folder, const char *kind);
/* Leaves a mark that is set for the next helper. */
void mute_mark_close(struct mute_mark *mark);

/* Returns 0 or a negative errno. */
int mute_mark_set(struct mute_mark *mark);
/* Removes this helper's mark. */
void mute_mark_unset(struct mute_mark *mark);
/* Removes the marks that dead helpers of its kind have left. */
void mute_mark_sweep(const struct mute_mark *mark);

#endif
