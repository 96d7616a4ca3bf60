// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/lock.h"
#include "helper/log.h"
#include "helper/peers_file.h"
#include "helper/secrets_file.h"
#include "store/folders.h"
#include "store/secrets.h"

_Static_assert(sizeof(struct peer_secrets) == KEY_BYTES + sizeof(struct retained),
	       "the file has room for what a call retains");

/* It lies in locked memory. */
struct secrets_file {
	struct peer_secrets saving; /* the main thread's copy of @latest */
	int complained; /* the error of reading that was said last */

	pthread_mutex_t lock; /* guards the rest */
	struct secrets secrets;
	struct peer_secrets latest; /* that the call has saved */
	bool unsaved;
};

struct secrets_file *secrets_file_create(void)
{
	struct secrets_file *file = secret_alloc(sizeof(*file));

	if (file)
		lock_init(&file->lock);
	return file;
}

void secrets_file_destroy(struct secrets_file *file)
{
	if (!file)
		return;
	secrets_file_save(file);
	secrets_free(&file->secrets);
	secret_free(file);
}

static void load_for_call(void *owner, const struct key *peer, struct retained *retained)
{
	struct secrets_file *file = owner;
	const struct peer_secrets *entry = &file->latest;

	pthread_mutex_lock(&file->lock);
	if (!file->unsaved || memcmp(&entry->peer, peer, KEY_BYTES) != 0)
		entry = secrets_find(&file->secrets, peer);
	if (entry)
		memcpy(retained->secrets, entry->secrets, sizeof(entry->secrets));
	pthread_mutex_unlock(&file->lock);
}

static void save_for_call(void *owner, const struct key *peer, const struct retained *retained)
{
	struct secrets_file *file = owner;

	pthread_mutex_lock(&file->lock);
	file->latest.peer = *peer;
	memcpy(file->latest.secrets, retained->secrets, sizeof(retained->secrets));
	file->unsaved = true;
	pthread_mutex_unlock(&file->lock);
}

struct secret_store secrets_file_store(struct secrets_file *file)
{
	return (struct secret_store){ file, load_for_call, save_for_call };
}

/* A missing file is an empty list. */
static int read_file(char path[PATH_MAX], struct secrets *secrets)
{
	struct stat info;
	int fd, err;

	*secrets = (struct secrets){ 0 };
	if (folder_config_path(path, "secrets"))
		return 0;
	fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0)
		return errno == ENOENT || errno == ENOTDIR ? 0 : -errno;
	err = secrets_read(secrets, fd);
	if (!err && !fstat(fd, &info) && info.st_mode & (S_IRWXG | S_IRWXO))
		log_warn("other users could read the secrets in %s; %s", path,
			 fchmod(fd, FOLDER_FILE_MODE) ? "make it yours alone" : "now they cannot");
	close(fd);
	return err;
}

static const char *describe(int err)
{
	if (err == -EBADMSG)
		return "the file is damaged, and the next call with a named peer will replace it";
	return err == -EPROTONOSUPPORT ? "it was made by a newer version of dov" : strerror(-err);
}

static void swap_secrets(struct secrets_file *file, struct secrets *secrets)
{
	const struct secrets old = file->secrets;

	file->secrets = *secrets;
	*secrets = old;
}

void secrets_file_load(struct secrets_file *file, const struct peers *peers)
{
	struct secrets secrets;
	char path[PATH_MAX];
	const int err = read_file(path, &secrets);

	if (err && err != file->complained)
		log_warn("cannot read the retained secrets in %s: %s", path, describe(err));
	file->complained = err;
	secrets_prune(&secrets, peers);
	pthread_mutex_lock(&file->lock);
	swap_secrets(file, &secrets);
	pthread_mutex_unlock(&file->lock);
	secrets_free(&secrets);
}

/* The list of peers is read anew, since a peer may have been forgotten during the call. */
static int add_to_file(const struct peer_secrets *entry, char path[PATH_MAX],
		       struct secrets *secrets)
{
	const int lock = folder_lock_config();
	int err = read_file(path, secrets);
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

void secrets_file_save(struct secrets_file *file)
{
	struct secrets secrets;
	char path[PATH_MAX];
	bool unsaved;
	int err;

	pthread_mutex_lock(&file->lock);
	unsaved = file->unsaved;
	file->saving = file->latest;
	pthread_mutex_unlock(&file->lock);
	if (!unsaved)
		return;
	err = add_to_file(&file->saving, path, &secrets);
	if (err)
		log_warn(
			"cannot retain this peer's secret in %s, so the next call may not be post-quantum from its start: %s",
			path, describe(err));

	pthread_mutex_lock(&file->lock);
	if (!err)
		swap_secrets(file, &secrets);
	if (secret_equal(&file->saving, &file->latest, sizeof(file->latest))) {
		file->unsaved = false;
		secret_wipe(&file->latest, sizeof(file->latest));
	}
	pthread_mutex_unlock(&file->lock);
	secret_wipe(&file->saving, sizeof(file->saving));
	secrets_free(&secrets);
}

bool secrets_file_prune(const struct peers *peers)
{
	struct secrets secrets;
	char path[PATH_MAX];
	int err = read_file(path, &secrets);

	/* What is left of a damaged file may hold the secret. */
	if (err == -EBADMSG || secrets_prune(&secrets, peers))
		err = secrets_write(&secrets, path);
	secrets_free(&secrets);
	if (err)
		log_error("cannot remove the peer's secret from %s: %s", path, describe(err));
	return !err;
}
