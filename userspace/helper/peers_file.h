/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The list of peers in the user's folder, with a message for whatever is wrong with it. */
#ifndef DOV_HELPER_PEERS_FILE_H
#define DOV_HELPER_PEERS_FILE_H

#include <limits.h>

#include "store/contacts.h"

struct peers_file {
	char path[PATH_MAX];
	char *bytes;
	size_t size;
	struct peers peers;
};

/* A missing file is an empty list. Returns false after saying why. Close @file either way. */
bool peers_file_open(struct peers_file *file);
void peers_file_close(struct peers_file *file);

/*
 * Changes the list under folder_lock_config(). Returns 0, or -EIO after saying why, or silently a
 * refusal of contacts_change().
 */
int peers_file_change(struct contact_change *change);

#endif
