/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The retained secrets as the audio thread sees them, and their way to and from the file. Nothing
 * that is wrong with the file stops a call: it is said, and the call goes on without those secrets.
 */
#ifndef DOV_HELPER_SECRETS_CACHE_H
#define DOV_HELPER_SECRETS_CACHE_H

#include "call/pq/keeper.h"
#include "store/peers.h"

struct secrets_cache;

/* It is empty until the first secrets_cache_load(). Returns NULL when out of memory. */
struct secrets_cache *secrets_cache_create(void);
/* Saves first. Takes NULL. */
void secrets_cache_destroy(struct secrets_cache *cache);

/* For a call. Its functions do no I/O, and any thread may use them. */
struct secret_store secrets_cache_store(struct secrets_cache *cache);

/* These two wait for the disk. The second writes what the call has saved, if anything. */
void secrets_cache_load(struct secrets_cache *cache, const struct peers *peers);
void secrets_cache_save(struct secrets_cache *cache);

#endif
