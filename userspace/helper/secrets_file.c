// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "helper/log.h"
#include "helper/secrets_file.h"
#include "store/folders.h"

int secrets_file_read(char path[PATH_MAX], struct secrets *secrets)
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

const char *secrets_file_describe(int err)
{
	if (err == -EBADMSG)
		return "the file is damaged, and the next call with a named peer will replace it";
	return err == -EPROTONOSUPPORT ? "it was made by a newer version of dov" : strerror(-err);
}

bool secrets_file_prune(const struct peers *peers)
{
	struct secrets secrets;
	char path[PATH_MAX];
	int err = secrets_file_read(path, &secrets);

	/* What is left of a damaged file may hold the secret. */
	if (err == -EBADMSG || secrets_prune(&secrets, peers))
		err = secrets_write(&secrets, path);
	secrets_free(&secrets);
	if (err)
		log_error("cannot remove the peer's secret from %s: %s", path,
			  secrets_file_describe(err));
	return !err;
}
