/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The retained secrets in the user's folder, and the copy that the audio thread uses. Nothing that
 * is wrong with the file stops a call: it is said, and the call goes on without those secrets.
 */
#ifndef DOV_HELPER_SECRETS_FILE_H
#define DOV_HELPER_SECRETS_FILE_H

#include "call/pq/keeper.h"
#include "store/peers.h"

struct secrets_file;

/* It is empty until the first secrets_file_load(). Returns NULL when out of memory. */
struct secrets_file *secrets_file_create(void);
/* Saves first. Takes NULL. */
void secrets_file_destroy(struct secrets_file *file);

/* For a call. Its functions do no I/O, and any thread may use them. */
struct secret_store secrets_file_store(struct secrets_file *file);

/* These two wait for the disk. The second writes what the call has saved, if anything. */
void secrets_file_load(struct secrets_file *file, const struct peers *peers);
void secrets_file_save(struct secrets_file *file);

/*
 * Under folder_lock_config(): removes the secrets of everyone who is not among @peers. Returns
 * false after saying why.
 */
bool secrets_file_prune(const struct peers *peers);

#endif
