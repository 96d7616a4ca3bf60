/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The list of peers in the user's folder, with a message for whatever is wrong with it. */
#ifndef DOV_HELPER_PEERS_FILE_H
#define DOV_HELPER_PEERS_FILE_H

#include <limits.h>

#include "store/peers.h"

struct peers_file {
	char path[PATH_MAX];
	char *bytes;
	size_t size;
	struct peers peers;
};

/* A missing file is an empty list. Returns false after saying why. Close @file either way. */
bool store_open_peers(struct peers_file *file);
void store_close_peers(struct peers_file *file);

/* As peers_rewrite(), under folder_lock_config(). Returns false after saying why. */
bool store_change_peers(const struct peers_file *file, const struct peer *forget,
			const struct peer *add);

#endif
