// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/io.h"
#include "crypto/x25519.h"
#include "helper/keys.h"
#include "helper/log.h"
#include "store/folders.h"
#include "store/keyfile.h"
#include "store/outfile.h"

static const char *describe(int err)
{
	switch (err) {
	case -ENODATA:
		return "the file is empty";
	case -EINVAL:
		return "this is not a key file";
	case -EPROTOTYPE:
		return "a shared key, an identity and a public id cannot stand in for each other";
	case -EPROTONOSUPPORT:
		return "it was made by a newer version of dov";
	case -EBADMSG:
		return "the key is cut short or mistyped";
	case -EEXIST:
		return "the file holds more than one line";
	default:
		return strerror(-err);
	}
}

static int read_key(enum keyfile_kind kind, const char *path, struct key *key)
{
	int fd = infile_open(path);
	bool exposed = false;
	int err;

	if (fd < 0)
		return -errno;
	err = key ? keyfile_read(kind, fd, key->bytes, &exposed) : -ENOMEM;
	close(fd);
	if (!err && exposed)
		log_warn("other users can read the key in %s; run: chmod 600 %s", path, path);
	return err;
}

struct key *keys_load_shared(const char *path)
{
	struct key *key = secret_alloc(sizeof(*key));
	int err = read_key(KEYFILE_SHARED, path, key);

	if (!err)
		return key;
	/* A key given in place of its file's name must not reach a log. */
	log_error("cannot read the key in %s: %s; give --key a file made by 'dov genkey > FILE'",
		  strstr(path, "dov-key-1:") ? "that argument" : path, describe(err));
	secret_free(key);
	return NULL;
}

static int save_identity(const char *path, const struct key *identity)
{
	char *line = secret_alloc(KEYFILE_LINE_SIZE);
	int err = -ENOMEM;

	if (line)
		err = outfile_save(path, FOLDER_FILE_MODE, line,
				   keyfile_format(KEYFILE_IDENTITY, identity->bytes, line));
	secret_free(line);
	return err;
}

static void explain_identity(const char *path, int err)
{
	log_error(
		"cannot read your identity in %s: %s; restore it, or remove it to get a new one that no peer knows",
		path, describe(err));
}

bool keys_identity_is_readable(void)
{
	struct key *identity = secret_alloc(sizeof(*identity));
	char path[PATH_MAX];
	int err = folder_config_path(path, "identity");

	if (!err)
		err = read_key(KEYFILE_IDENTITY, path, identity);
	secret_free(identity);
	if (!err || err == -ENOENT || err == -ENOTDIR)
		return true;
	explain_identity(path, err);
	return false;
}

static struct key *load_identity(bool *saved)
{
	struct key *identity = secret_alloc(sizeof(*identity));
	/* Two helpers that start at once must end up with the same identity. */
	int lock = folder_lock_config(), err;
	char path[PATH_MAX];

	err = folder_config_path(path, "identity");
	if (!err)
		err = read_key(KEYFILE_IDENTITY, path, identity);
	if (identity && (err == -ENOENT || (err && lock < 0))) {
		random_system(NULL, identity, sizeof(*identity));
		err = lock < 0 ? lock : save_identity(path, identity);
		if (err)
			log_warn(
				"cannot save an identity in %s (%s), so peers will not know you next time; set HOME or XDG_CONFIG_HOME",
				path, strerror(-err));
	} else if (err) {
		explain_identity(path, err);
		secret_free(identity);
		identity = NULL;
	}
	if (lock >= 0)
		close(lock);
	*saved = !err;
	return identity;
}

struct key *keys_load_identity(void)
{
	bool saved;

	return load_identity(&saved);
}

bool keys_load_public(struct key *public)
{
	bool saved;
	struct key *identity = load_identity(&saved);

	if (saved)
		x25519_public(public, identity);
	secret_free(identity);
	return saved;
}
