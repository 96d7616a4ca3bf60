// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "store/folders.h"
#include "store/outfile.h"
#include "store/secrets.h"

#define KIND "dov-secrets-"
#define HEADER KIND "1\n"
#define HEADER_BYTES (sizeof(HEADER) - 1)

static int read_at(int fd, off_t at, void *bytes, size_t size)
{
	const ssize_t got = pread(fd, bytes, size, at);

	if (got < 0)
		return -errno;
	return (size_t)got == size ? 0 : -EBADMSG;
}

static int read_header(int fd)
{
	char header[HEADER_BYTES];
	const int err = read_at(fd, 0, header, sizeof(header));

	if (err || !memcmp(header, HEADER, sizeof(header)))
		return err;
	if (!memcmp(header, KIND, strlen(KIND)) && isdigit((unsigned char)header[strlen(KIND)]))
		return -EPROTONOSUPPORT;
	return -EBADMSG;
}

int secrets_read(struct secrets *secrets, int fd)
{
	struct stat info;
	int err = fstat(fd, &info) ? -errno : read_header(fd);
	size_t size;

	*secrets = (struct secrets){ 0 };
	if (err)
		return err;
	size = info.st_size - HEADER_BYTES;
	if (size % sizeof(*secrets->list) || size / sizeof(*secrets->list) > PEERS_MAX)
		return -EBADMSG;
	/* With room for one more, since a long list fits the locked pool only twice. */
	secrets->count = size / sizeof(*secrets->list);
	secrets->room = secrets->count + 1;
	secrets->list = secret_alloc(secrets->room * sizeof(*secrets->list));
	err = secrets->list ? read_at(fd, HEADER_BYTES, secrets->list, size) : -ENOMEM;
	if (err)
		secrets_free(secrets);
	return err;
}

int secrets_write(const struct secrets *secrets, const char *path)
{
	struct outfile *out;
	int err = outfile_open(&out, path, FOLDER_FILE_MODE);

	if (err)
		return err;
	outfile_write(out, HEADER, HEADER_BYTES);
	outfile_write_unbuffered(out, secrets->list, secrets->count * sizeof(*secrets->list));
	err = outfile_commit(out, "");
	outfile_close(out);
	return err;
}

void secrets_free(struct secrets *secrets)
{
	secret_free(secrets->list);
	*secrets = (struct secrets){ 0 };
}

struct peer_secrets *secrets_find(const struct secrets *secrets, const struct key *peer)
{
	for (size_t i = 0; i < secrets->count; i++)
		if (!memcmp(&secrets->list[i].peer, peer, KEY_BYTES))
			return &secrets->list[i];
	return NULL;
}

int secrets_put(struct secrets *secrets, const struct peer_secrets *entry)
{
	struct peer_secrets *place = secrets_find(secrets, &entry->peer);

	if (!place && secrets->count == secrets->room) {
		struct peer_secrets *list = secret_alloc((secrets->count + 1) * sizeof(*list));

		if (!list)
			return -ENOMEM;
		if (secrets->count)
			memcpy(list, secrets->list, secrets->count * sizeof(*list));
		secret_free(secrets->list);
		secrets->list = list;
		secrets->room++;
	}
	if (!place)
		place = &secrets->list[secrets->count++];
	*place = *entry;
	return 0;
}

bool secrets_prune(struct secrets *secrets, const struct peers *peers)
{
	const size_t before = secrets->count;

	for (size_t i = secrets->count; i--;) {
		if (peers_find_key(peers, &secrets->list[i].peer))
			continue;
		secrets->list[i] = secrets->list[--secrets->count];
		secret_wipe(&secrets->list[secrets->count], sizeof(*secrets->list));
	}
	return secrets->count != before;
}
