// SPDX-License-Identifier: GPL-2.0-or-later
/* Key, peer, secrets and settings files. Every input is read as each of them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz/fuzz.h"
#include "store/contacts.h"
#include "store/keyfile.h"
#include "store/secrets.h"
#include "store/settings.h"

#define HEX_16 "0123456789abcDEF"

static bool read_key(const struct input *file, enum keyfile_kind kind)
{
	uint8_t key[KEY_BYTES], again[KEY_BYTES] = { 0 };
	int err = keyfile_parse(kind, file->bytes, file->size, key);
	char line[KEYFILE_LINE_SIZE];

	/* A key that was refused is zero, and one that was read survives being written. */
	if (!err)
		keyfile_parse(kind, line, keyfile_format(kind, key, line), again);
	assert(!memcmp(key, again, sizeof(key)));
	return !err;
}

/* To write the list again must lose nobody. */
static void check_rewrite(const struct input *file, const struct peers *peers)
{
	struct peers again;
	char *bytes;
	size_t size;
	FILE *to = open_memstream(&bytes, &size);
	int line, err = peers_rewrite(to, file->bytes, file->size, peers);

	fclose(to);
	if (!err) {
		err = peers_parse(&again, bytes, size, &line);
		assert(!err && again.count == peers->count);
		for (size_t i = 0; i < peers->count; i++) {
			const struct peer *peer = peers_find_key(&again, &peers->list[i].key);

			assert(peer && !strcmp(peer->stored_name, peers->list[i].stored_name));
		}
		peers_free(&again);
	}
	free(bytes);
}

static bool read_peers(const struct input *file)
{
	struct peers peers;
	int line;

	if (peers_parse(&peers, file->bytes, file->size, &line)) {
		assert(!peers.count && line > 0);
		return false;
	}
	for (size_t i = 0; i < peers.count; i++) {
		const struct peer *peer = peers_find_name(&peers, peers.list[i].stored_name);

		assert(text_is_printable(peer->name) && !strstr(peer->name, "\xe2\x80\x8f"));
		while (peer != &peers.list[i])
			peer = peers_next_key(&peers, peer);
	}
	check_rewrite(file, &peers);
	if (peers.count) {
		const struct peer first = peers.list[0], last = peers.list[peers.count - 1];
		struct contact_change change = { .action = CONTACT_RENAME,
						 .name = first.stored_name,
						 .new_name = last.name };

		if (!contacts_change(&peers, &change))
			check_rewrite(file, &peers);
	}
	peers_free(&peers);
	return true;
}

static bool read_settings(const struct input *file)
{
	struct setting setting;
	struct text text;
	int got;

	text_open(&text, file->bytes, file->size);
	while ((got = settings_next(&text, &setting)) > 0)
		assert(*setting.name && text_is_printable(setting.name) &&
		       text_is_printable(setting.value));
	return !got;
}

static bool read_secrets(const struct input *file)
{
	const int fd = memfd_create("secrets", 0);
	const ssize_t written = write(fd, file->bytes, file->size);
	struct secrets secrets;
	const int err = secrets_read(&secrets, fd);
	const size_t size = secrets.count * sizeof(*secrets.list);

	assert(err ? !size : written == (ssize_t)(strlen("dov-secrets-1\n") + size));
	assert(!size || !memcmp(secrets.list, file->bytes + file->size - size, size));
	secrets_prune(&secrets, &(struct peers){ 0 });
	assert(!secrets.count);
	secrets_free(&secrets);
	close(fd);
	return !err;
}

bool fuzz_one(struct input *input)
{
	int accepted = read_key(input, KEYFILE_SHARED) + read_key(input, KEYFILE_IDENTITY) +
		       read_key(input, KEYFILE_PUBLIC);

	return accepted + read_peers(input) + read_secrets(input) + read_settings(input);
}

/* As it is, and in UTF-16. */
static void seed_text(const char *text)
{
	uint8_t wide[1024] = { 0xff, 0xfe };
	size_t length = strlen(text);

	for (size_t i = 0; i < length; i++)
		wide[2 + 2 * i] = text[i] & 0x7f;
	fuzz_seed(text, length);
	fuzz_seed(wide, 2 + 2 * length);
}

void fuzz_make_seeds(void)
{
	static const uint8_t key[KEY_BYTES] = { 1, 2, 3 };
	static const char secrets[14 + 2 * 96] = "dov-secrets-1\nsome key";
	char line[KEYFILE_LINE_SIZE];

	fuzz_seed(secrets, sizeof(secrets));
	for (int kind = 0; kind < KEYFILE_KINDS; kind++) {
		keyfile_format(kind, key, line);
		seed_text(line);
	}
	seed_text("dov-peers-1\r\n# comment\r\n\r\n" HEX_16 HEX_16 HEX_16 HEX_16
		  " home\r\n" HEX_16 HEX_16 HEX_16 "0000000000000000\tbüro 2\n");
	seed_text("dov-peers-2\n" HEX_16 HEX_16 HEX_16 HEX_16 " a\n" HEX_16 HEX_16 HEX_16
		  "0000000000000000 a\n");
	seed_text("version = 1\nmode = 1200 # comment\nmic = \"hw:0,0\"\nEcho_Cancel='no'\n");
}
