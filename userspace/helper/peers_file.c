// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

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
		return "this is not UTF-8 text; save the file as UTF-8";
	case -EEXIST:
		return "this key or name is in the list already; remove one of the two lines";
	case -EFBIG:
		return "the list is too long; remove some peers";
	default:
		return strerror(-err);
	}
}

bool store_open_peers(struct peers_file *file)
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

void store_close_peers(struct peers_file *file)
{
	peers_free(&file->peers);
	free(file->bytes);
}

bool store_change_peers(const struct peers_file *file, const struct peer *forget,
			const struct peer *add)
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
	return !err;
}
