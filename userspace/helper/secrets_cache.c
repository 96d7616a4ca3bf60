// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/lock.h"
#include "helper/log.h"
#include "helper/peers_file.h"
#include "helper/secrets_cache.h"
#include "helper/secrets_file.h"
#include "store/folders.h"

_Static_assert(sizeof(struct peer_secrets) == KEY_BYTES + sizeof(struct retained),
	       "the file has room for what a call retains");

/* It lies in locked memory. */
struct secrets_cache {
	struct peer_secrets saving; /* the main thread's copy of @latest */
	int complained; /* the error of reading that was said last */

	pthread_mutex_t lock; /* guards the rest */
	struct secrets secrets;
	struct peer_secrets latest; /* that the call has saved */
	bool unsaved;
};

struct secrets_cache *secrets_cache_create(void)
{
	struct secrets_cache *cache = secret_alloc(sizeof(*cache));

	if (cache)
		lock_init(&cache->lock);
	return cache;
}

void secrets_cache_destroy(struct secrets_cache *cache)
{
	if (!cache)
		return;
	secrets_cache_save(cache);
	secrets_free(&cache->secrets);
	secret_free(cache);
}

static void load_for_call(void *owner, const struct key *peer, struct retained *retained)
{
	struct secrets_cache *cache = owner;
	const struct peer_secrets *entry = &cache->latest;

	pthread_mutex_lock(&cache->lock);
	if (!cache->unsaved || memcmp(&entry->peer, peer, KEY_BYTES) != 0)
		entry = secrets_find(&cache->secrets, peer);
	if (entry)
		memcpy(retained->secrets, entry->secrets, sizeof(entry->secrets));
	pthread_mutex_unlock(&cache->lock);
}

static void save_for_call(void *owner, const struct key *peer, const struct retained *retained)
{
	struct secrets_cache *cache = owner;

	pthread_mutex_lock(&cache->lock);
	cache->latest.peer = *peer;
	memcpy(cache->latest.secrets, retained->secrets, sizeof(retained->secrets));
	cache->unsaved = true;
	pthread_mutex_unlock(&cache->lock);
}

struct secret_store secrets_cache_store(struct secrets_cache *cache)
{
	return (struct secret_store){ cache, load_for_call, save_for_call };
}

static void swap_secrets(struct secrets_cache *cache, struct secrets *secrets)
{
	const struct secrets old = cache->secrets;

	cache->secrets = *secrets;
	*secrets = old;
}

void secrets_cache_load(struct secrets_cache *cache, const struct peers *peers)
{
	struct secrets secrets;
	char path[PATH_MAX];
	const int err = secrets_file_read(path, &secrets);

	if (err && err != cache->complained)
		log_warn("cannot read the retained secrets in %s: %s", path,
			 secrets_file_describe(err));
	cache->complained = err;
	secrets_prune(&secrets, peers);
	pthread_mutex_lock(&cache->lock);
	swap_secrets(cache, &secrets);
	pthread_mutex_unlock(&cache->lock);
	secrets_free(&secrets);
}

/* The list of peers is read anew, since a peer may have been forgotten during the call. */
static int add_to_file(const struct peer_secrets *entry, char path[PATH_MAX],
		       struct secrets *secrets)
{
	const int lock = folder_lock_config();
	int err = secrets_file_read(path, secrets);
	struct peers_file named;

	if (lock < 0)
		return lock;
	if (!peers_file_open(&named))
		err = -ECANCELED;
	if (!err || err == -EBADMSG)
		err = secrets_put(secrets, entry);
	if (!err) {
		secrets_prune(secrets, &named.peers);
		err = secrets_write(secrets, path);
	}
	peers_file_close(&named);
	close(lock);
	return err;
}

void secrets_cache_save(struct secrets_cache *cache)
{
	struct secrets secrets;
	char path[PATH_MAX];
	bool unsaved;
	int err;

	pthread_mutex_lock(&cache->lock);
	unsaved = cache->unsaved;
	cache->saving = cache->latest;
	pthread_mutex_unlock(&cache->lock);
	if (!unsaved)
		return;
	err = add_to_file(&cache->saving, path, &secrets);
	if (err)
		log_warn(
			"cannot retain this peer's secret in %s, so the next call may not be post-quantum from its start: %s",
			path, secrets_file_describe(err));

	pthread_mutex_lock(&cache->lock);
	if (!err)
		swap_secrets(cache, &secrets);
	if (secret_equal(&cache->saving, &cache->latest, sizeof(cache->latest))) {
		cache->unsaved = false;
		secret_wipe(&cache->latest, sizeof(cache->latest));
	}
	pthread_mutex_unlock(&cache->lock);
	secret_wipe(&cache->saving, sizeof(cache->saving));
	secrets_free(&secrets);
}
