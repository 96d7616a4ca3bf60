// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "helper/log.h"
#include "helper/peers_file.h"
#include "store/folders.h"
#include "store/outfile.h"

static const char *describe(int err)
{
	switch (err) {
	case -EINVAL:
		return "this is not a list of peers, which starts with 'dov-peers-1'; move the file away";
	case -EPROTONOSUPPORT:
		return "this list was made by a newer version of dov; update dov";
	case -EBADMSG:
		return "expected 64 hexadecimal digits and a name; mend or remove the line";
	case -EILSEQ:
		return "this is not UTF-8 text, or it holds a control code; save the file as plain UTF-8";
	case -EEXIST:
		return "this key or name is in the list already; remove one of the two lines";
	case -EFBIG:
		return "the list is too long; remove some peers";
	default:
		return strerror(-err);
	}
}

bool peers_file_open(struct peers_file *file)
{
	ssize_t size;
	int err, line;

	*file = (struct peers_file){ 0 };
	if (folder_config_path(file->path, "peers"))
		return true;
	size = text_load(file->path, PEERS_MAX_FILE_BYTES, &file->bytes);
	if (size == -ENOENT || size == -ENOTDIR)
		return true;
	if (size < 0) {
		log_error("cannot read %s: %s", file->path, strerror((int)-size));
		return false;
	}
	file->size = size;
	err = peers_parse(&file->peers, file->bytes, file->size, &line);
	if (err)
		log_error("%s:%d: %s", file->path, line, describe(err));
	return !err;
}

void peers_file_close(struct peers_file *file)
{
	peers_free(&file->peers);
	free(file->bytes);
}

static int rewrite(const struct peers_file *file, const struct peer *forget, const struct peer *add)
{
	char *bytes = NULL;
	size_t size = 0;
	FILE *memory = open_memstream(&bytes, &size);
	int err = memory ? peers_rewrite(memory, file->bytes, file->size, forget, add) : -ENOMEM;

	if (memory && fclose(memory))
		err = -ENOMEM;
	if (!err && (size >= PEERS_MAX_FILE_BYTES || (add && file->peers.count == PEERS_MAX)))
		err = -EFBIG;
	if (!err)
		err = outfile_save(file->path, FOLDER_FILE_MODE, bytes, size);
	free(bytes);
	if (err == -E2BIG)
		log_error("%s has a comment that is too long to keep; shorten it", file->path);
	else if (err)
		log_error("cannot write %s, which stays as it was: %s", file->path, strerror(-err));
	return err ? -EIO : 0;
}

static int add_peer(const struct peers_file *file, struct peer *peer)
{
	const struct peer *same_key = peers_find_key(&file->peers, &peer->key);
	const struct peer *same_name = peers_find_name(&file->peers, peer->name);

	if (same_name)
		return same_name == same_key ? 0 : -EEXIST;
	if (!same_key)
		return rewrite(file, NULL, peer);
	*peer = *same_key;
	return -EALREADY;
}

static int remove_peer(const struct peers_file *file, struct peer *peer)
{
	return peers_find_name(&file->peers, peer->name) ? rewrite(file, peer, NULL) : -ENOENT;
}

static int change_list(int (*change)(const struct peers_file *, struct peer *), struct peer *peer)
{
	int lock = folder_lock_config(), err = -EIO;
	struct peers_file file;
	bool opened = peers_file_open(&file);

	if (opened && lock < 0)
		log_error("cannot change %s: %s", file.path, strerror(-lock));
	else if (opened)
		err = change(&file, peer);
	peers_file_close(&file);
	if (lock >= 0)
		close(lock);
	return err;
}

int peers_file_trust(struct peer *peer)
{
	return change_list(add_peer, peer);
}

int peers_file_forget(struct peer *peer)
{
	return change_list(remove_peer, peer);
}
