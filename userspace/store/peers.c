// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "store/peers.h"

#define KIND "dov-peers-"
#define FIRST_LINE KIND "1"
#define KEY_DIGITS (2 * (size_t)KEY_BYTES)
#define LINE_SIZE 4096

static bool parse_peer(const char *line, struct peer *peer)
{
	const char *name;

	if (strlen(line) <= KEY_DIGITS || line[KEY_DIGITS] != ' ' ||
	    !text_from_hex(peer->key.bytes, line, KEY_BYTES))
		return false;
	name = line + KEY_DIGITS + strspn(line + KEY_DIGITS, " ");
	return snprintf(peer->name, sizeof(peer->name), "%s", name) < (int)sizeof(peer->name);
}

static int add_line(struct peers *peers, const char *line)
{
	struct peer peer, *list;

	if (!parse_peer(line, &peer))
		return -EBADMSG;
	if (peers_find_key(peers, &peer.key) || peers_find_name(peers, peer.name))
		return -EEXIST;
	if (peers->count == PEERS_MAX)
		return -EFBIG;
	list = reallocarray(peers->list, peers->count + 1, sizeof(*list));
	if (!list)
		return -ENOMEM;
	list[peers->count++] = peer;
	peers->list = list;
	return 0;
}

static int parse_lines(struct peers *peers, struct text *text)
{
	char line[LINE_SIZE];
	int got = text_next_line(text, line, sizeof(line));

	if (got <= 0)
		return got ? -EINVAL : 0;
	if (strcmp(line, FIRST_LINE) != 0)
		return strncmp(line, KIND, strlen(KIND)) != 0 ? -EINVAL : -EPROTONOSUPPORT;
	while ((got = text_next_line(text, line, sizeof(line))) > 0) {
		int err = add_line(peers, line);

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

const struct peer *peers_find_key(const struct peers *peers, const struct key *key)
{
	for (size_t i = 0; i < peers->count; i++)
		if (!memcmp(&peers->list[i].key, key, sizeof(*key)))
			return &peers->list[i];
	return NULL;
}

const struct peer *peers_find_name(const struct peers *peers, const char *name)
{
	for (size_t i = 0; i < peers->count; i++)
		if (!strcmp(peers->list[i].name, name))
			return &peers->list[i];
	return NULL;
}

bool peers_name_is_valid(const char *name)
{
	char line[2 * PEER_NAME_SIZE];
	struct text text;

	text_open(&text, name, strlen(name));
	text.keep_comments = true;
	return strlen(name) < PEER_NAME_SIZE && text_next_line(&text, line, sizeof(line)) > 0 &&
	       !strcmp(line, name);
}

int peers_rewrite(FILE *to, const void *bytes, size_t size, const struct peer *forget,
		  const struct peer *add)
{
	char line[LINE_SIZE];
	bool headed = false;
	struct text text;
	int got;

	text_open(&text, bytes, size);
	text.keep_comments = true;
	while ((got = text_next_line(&text, line, sizeof(line))) > 0) {
		struct peer peer;

		headed |= !strcmp(line, FIRST_LINE);
		if (!forget || !parse_peer(line, &peer) || strcmp(peer.name, forget->name) != 0)
			fprintf(to, "%s\n", line);
	}
	if (!headed)
		fputs(FIRST_LINE
		      "\n# The peers that 'dov trust' remembers: a public key and a name.\n",
		      to);
	if (add) {
		text_to_hex(line, add->key.bytes, KEY_BYTES);
		fprintf(to, "%s %s\n", line, add->name);
	}
	return got;
}
