// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "helper/log.h"
#include "helper/peers_file.h"
#include "helper/secrets_file.h"
#include "store/folders.h"
#include "store/outfile.h"

_Static_assert(PEERS_MAX == 2000 && PEER_MAX_KEYS == 8 && PEERS_MAX_FILE_BYTES == 1 << 20,
	       "the messages state the limits");

#define TOO_LARGE "a list of peers must be smaller than 1 MiB"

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
	case -ENOSPC:
		return "a list holds at most 2000 peers; remove some lines";
	case -EDQUOT:
		return "a name holds at most 8 keys; remove some lines";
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
		log_error("cannot read %s: %s", file->path,
			  size == -EFBIG ? TOO_LARGE : strerror((int)-size));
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

static int rewrite(const struct peers_file *file)
{
	char *bytes = NULL;
	size_t size = 0;
	FILE *memory = open_memstream(&bytes, &size);
	int err = memory ? peers_rewrite(memory, file->bytes, file->size, &file->peers) : -ENOMEM;

	if (memory && fclose(memory))
		err = -ENOMEM;
	if (!err && size >= PEERS_MAX_FILE_BYTES)
		err = -EMSGSIZE;
	if (!err)
		err = outfile_save(file->path, FOLDER_FILE_MODE, bytes, size);
	free(bytes);
	if (err == -E2BIG)
		log_error("%s has a comment that is too long to keep; shorten it", file->path);
	else if (err == -EMSGSIZE)
		log_error("%s stays as it was: " TOO_LARGE "; shorten its comments", file->path);
	else if (err)
		log_error("cannot write %s, which stays as it was: %s", file->path, strerror(-err));
	return err ? -EIO : 0;
}

int peers_file_change(struct contact_change *change)
{
	int lock = folder_lock_config(), err = -EIO;
	struct peers_file file;
	bool opened = peers_file_open(&file);

	if (opened && lock < 0)
		log_error("cannot change %s: %s", file.path, strerror(-lock));
	else if (opened)
		err = contacts_change(&file.peers, change);
	if (!err)
		err = rewrite(&file);
	if (!err && (change->action == CONTACT_FORGET || change->action == CONTACT_REPLACE) &&
	    !secrets_file_prune(&file.peers))
		err = -EIO;
	peers_file_close(&file);
	if (lock >= 0)
		close(lock);
	return err;
}
