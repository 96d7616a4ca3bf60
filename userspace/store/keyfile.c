// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/text.h"
#include "crypto/hash.h"
#include "store/keyfile.h"

#define VERSION "1:"
#define KEY_DIGITS (2 * (size_t)KEY_BYTES)
#define CHECK_BYTES 4
#define CHECK_DIGITS (2 * (size_t)CHECK_BYTES)
/* Room for a page of comments, even in UTF-16. */
#define MAX_FILE_BYTES 4096

static const char *const prefixes[] = {
	[KEYFILE_SHARED] = "dov-key-",
	[KEYFILE_IDENTITY] = "dov-identity-",
	[KEYFILE_PUBLIC] = "dov-id-",
};

/* The check is the start of the key's SHA-256. */
static void format_check(const uint8_t *key, char *digits)
{
	uint8_t hash[HASH_BYTES];

	hash_pair(hash, key, KEY_BYTES, NULL, 0);
	text_to_hex(digits, hash, CHECK_BYTES);
	secret_wipe(hash, sizeof(hash));
}

static bool skip(const char **line, const char *prefix)
{
	size_t length = strlen(prefix);

	if (strncasecmp(*line, prefix, length) != 0)
		return false;
	*line += length;
	return true;
}

static bool is_of_some_kind(const char *line)
{
	for (int kind = 0; kind < KEYFILE_KINDS; kind++)
		if (skip(&line, prefixes[kind]))
			return true;
	return false;
}

static int parse_line(enum keyfile_kind kind, const char *line, uint8_t *key)
{
	char check[CHECK_DIGITS + 1];

	if (!skip(&line, prefixes[kind]))
		return is_of_some_kind(line) ? -EPROTOTYPE : -EINVAL;
	if (!skip(&line, VERSION))
		return strchr(line, ':') ? -EPROTONOSUPPORT : -EBADMSG;
	if (strlen(line) != KEY_DIGITS + 1 + CHECK_DIGITS || line[KEY_DIGITS] != ':' ||
	    !text_from_hex(key, line, KEY_BYTES))
		return -EBADMSG;
	format_check(key, check);
	return strcasecmp(check, line + KEY_DIGITS + 1) != 0 ? -EBADMSG : 0;
}

int keyfile_parse(enum keyfile_kind kind, const void *bytes, size_t size, uint8_t *key)
{
	char *line = secret_alloc(KEYFILE_LINE_SIZE);
	struct text text;
	int err = -ENOMEM;

	if (line) {
		text_open(&text, bytes, size);
		err = text_next_line(&text, line, KEYFILE_LINE_SIZE);
		if (err > 0)
			err = parse_line(kind, line, key);
		else
			err = err ? -EINVAL : -ENODATA;
		if (!err && text_next_line(&text, line, KEYFILE_LINE_SIZE))
			err = -EEXIST;
		secret_free(line);
	}
	if (err)
		secret_wipe(key, KEY_BYTES);
	return err;
}

int keyfile_read(enum keyfile_kind kind, int fd, uint8_t *key, bool *exposed)
{
	char *bytes = secret_alloc(MAX_FILE_BYTES);
	struct stat info;
	ssize_t size;
	int err;

	if (!bytes)
		return -ENOMEM;
	*exposed = !fstat(fd, &info) && S_ISREG(info.st_mode) && info.st_mode & (S_IRGRP | S_IROTH);
	size = text_read(fd, bytes, MAX_FILE_BYTES);
	if (size >= 0)
		err = keyfile_parse(kind, bytes, size, key);
	else
		err = size == -EFBIG ? -EINVAL : (int)size;
	secret_free(bytes);
	return err;
}

size_t keyfile_format(enum keyfile_kind kind, const uint8_t *key, char line[KEYFILE_LINE_SIZE])
{
	char *at = stpcpy(stpcpy(line, prefixes[kind]), VERSION);

	text_to_hex(at, key, KEY_BYTES);
	at += KEY_DIGITS;
	*at++ = ':';
	format_check(key, at);
	return stpcpy(at + CHECK_DIGITS, "\n") - line;
}
