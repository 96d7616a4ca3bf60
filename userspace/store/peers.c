// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/visible.h"
#include "store/peers.h"

#define KIND "dov-peers-"
#define ONE_KEY_A_NAME KIND "1"
#define SEVERAL_KEYS_A_NAME KIND "2"
#define KEY_DIGITS (2 * (size_t)KEY_BYTES)
#define LINE_SIZE 4096

static bool parse_peer(const char *line, struct peer *peer)
{
	const char *name;

	if (strlen(line) <= KEY_DIGITS || line[KEY_DIGITS] != ' ' ||
	    !text_from_hex(peer->key.bytes, line, KEY_BYTES))
		return false;
	name = line + KEY_DIGITS + strspn(line + KEY_DIGITS, " ");
	peers_set_name(peer, name);
	return strlen(name) < PEER_NAME_SIZE;
}

static const struct peer *find_stored(const struct peers *peers, size_t from, const char *name)
{
	for (size_t i = from; i < peers->count; i++)
		if (!strcmp(peers->list[i].stored_name, name))
			return &peers->list[i];
	return NULL;
}

static int add_line(struct peers *peers, const char *line, bool several)
{
	struct peer peer;

	if (!parse_peer(line, &peer))
		return -EBADMSG;
	if (peers_find_key(peers, &peer.key) ||
	    (!several && find_stored(peers, 0, peer.stored_name)))
		return -EEXIST;
	return peers_append(peers, &peer.key, peer.stored_name);
}

static int parse_lines(struct peers *peers, struct text *text)
{
	char line[LINE_SIZE];
	int got = text_next_line(text, line, sizeof(line));
	bool several;

	if (got <= 0)
		return got ? -EINVAL : 0;
	several = !strcmp(line, SEVERAL_KEYS_A_NAME);
	if (!several && strcmp(line, ONE_KEY_A_NAME) != 0)
		return strncmp(line, KIND, strlen(KIND)) != 0 ? -EINVAL : -EPROTONOSUPPORT;
	while ((got = text_next_line(text, line, sizeof(line))) > 0) {
		int err = add_line(peers, line, several);

		if (err)
			return err;
	}
	return got == -E2BIG ? -EBADMSG : got;
}

int peers_parse(struct peers *peers, const void *bytes, size_t size, int *line)
{
	struct text text;
	int err;

	*peers = (struct peers){ 0 };
	text_open(&text, bytes, size);
	err = parse_lines(peers, &text);
	*line = text.line;
	if (err)
		peers_free(peers);
	return err;
}

void peers_free(struct peers *peers)
{
	free(peers->list);
	*peers = (struct peers){ 0 };
}

int peers_append(struct peers *peers, const struct key *key, const char *name)
{
	struct peer peer = { .key = *key }, *list;
	int keys = 0;

	peers_set_name(&peer, name);
	for (const struct peer *old = find_stored(peers, 0, name); old;
	     old = peers_next_key(peers, old))
		keys++;
	if (keys == PEER_MAX_KEYS)
		return -EDQUOT;
	if (peers->count == PEERS_MAX)
		return -ENOSPC;
	list = reallocarray(peers->list, peers->count + 1, sizeof(*list));
	if (!list)
		return -ENOMEM;
	list[peers->count++] = peer;
	peers->list = list;
	return 0;
}

void peers_remove(struct peers *peers, const struct peer *peer)
{
	const size_t at = peer - peers->list;

	memmove(peers->list + at, peer + 1, (--peers->count - at) * sizeof(*peer));
}

void peers_set_name(struct peer *peer, const char *name)
{
	snprintf(peer->stored_name, sizeof(peer->stored_name), "%s", name);
	visible_copy(peer->name, sizeof(peer->name), name);
}

const struct peer *peers_find_key(const struct peers *peers, const struct key *key)
{
	for (size_t i = 0; i < peers->count; i++)
		if (!memcmp(&peers->list[i].key, key, sizeof(*key)))
			return &peers->list[i];
	return NULL;
}

const struct peer *peers_find_name(const struct peers *peers, const char *name)
{
	const struct peer *peer = find_stored(peers, 0, name);

	for (size_t i = 0; !peer && i < peers->count; i++)
		if (!strcmp(peers->list[i].name, name))
			peer = &peers->list[i];
	return peer;
}

const struct peer *peers_next_key(const struct peers *peers, const struct peer *peer)
{
	return find_stored(peers, peer - peers->list + 1, peer->stored_name);
}

static const char *first_line_for(const struct peers *peers)
{
	for (size_t i = 0; i < peers->count; i++)
		if (peers_next_key(peers, &peers->list[i]))
			return SEVERAL_KEYS_A_NAME;
	return ONE_KEY_A_NAME;
}

static void print_peer(FILE *to, const struct peer *peer)
{
	char hex[KEY_DIGITS + 1];

	text_to_hex(hex, peer->key.bytes, KEY_BYTES);
	fprintf(to, "%s %s\n", hex, peer->stored_name);
}

int peers_rewrite(FILE *to, const void *bytes, size_t size, const struct peers *peers)
{
	bool printed[PEERS_MAX] = { false }, headed = false;
	char line[LINE_SIZE];
	struct text text;
	int got;

	text_open(&text, bytes, size);
	text.keep_comments = true;
	while ((got = text_next_line(&text, line, sizeof(line))) > 0) {
		const struct peer *kept;
		struct peer old;

		if (!parse_peer(line, &old)) {
			headed |= *line != '#';
			fprintf(to, "%s\n", *line == '#' ? line : first_line_for(peers));
			continue;
		}
		kept = peers_find_key(peers, &old.key);
		if (kept) {
			print_peer(to, kept);
			printed[kept - peers->list] = true;
		}
	}
	if (!headed)
		fprintf(to,
			"%s\n# The peers that 'dov trust' remembers: a public key and a name.\n",
			first_line_for(peers));
	for (size_t i = 0; i < peers->count; i++)
		if (!printed[i])
			print_peer(to, &peers->list[i]);
	return got;
}
