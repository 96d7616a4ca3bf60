// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "base/visible.h"
#include "store/contacts.h"

bool contacts_name_is_valid(const char *name)
{
	char line[2 * PEER_NAME_SIZE], shown[PEER_NAME_SIZE];
	struct text text;

	visible_copy(shown, sizeof(shown), name);
	if (strcmp(shown, name) != 0 || visible_is_alike(name, ""))
		return false;
	text_open(&text, name, strlen(name));
	text.keep_comments = true;
	return text_next_line(&text, line, sizeof(line)) > 0 && !strcmp(line, name);
}

static bool is_one_contact(const struct peer *a, const struct peer *b)
{
	return a && b && !strcmp(a->stored_name, b->stored_name);
}

static int refuse(struct contact_change *change, int err, const char *other)
{
	snprintf(change->other, sizeof(change->other), "%s", other);
	return err;
}

/* @renamed, unless NULL, does not stand in its own way. */
static int check_new_name(const struct peers *peers, struct contact_change *change,
			  const char *name, const struct peer *renamed)
{
	const struct peer *owner = peers_find_name(peers, name);

	if (!contacts_name_is_valid(name))
		return -EINVAL;
	if (owner && !is_one_contact(owner, renamed))
		return -EEXIST;
	if (visible_is_alike(name, PEER_UNNAMED))
		return refuse(change, -EADDRINUSE, PEER_UNNAMED);
	for (size_t i = 0; i < peers->count; i++) {
		const struct peer *peer = &peers->list[i];

		if (!is_one_contact(peer, renamed) && visible_is_alike(name, peer->stored_name))
			return refuse(change, -EADDRINUSE, peer->name);
	}
	return 0;
}

static bool is_meant(const struct peer *peer, const char *computer)
{
	char hex[2 * KEY_BYTES + 1];

	text_to_hex(hex, peer->key.bytes, KEY_BYTES);
	return !computer || (*computer && !strncasecmp(hex, computer, strlen(computer)));
}

/* Moves @peer from a contact's first computer to the one that is meant. */
static int find_computer(const struct peers *peers, const char *computer, const struct peer **peer)
{
	int count = 0;

	for (const struct peer *each = *peer; each; each = peers_next_key(peers, each)) {
		if (is_meant(each, computer)) {
			*peer = each;
			count++;
		}
	}
	if (count > 1)
		return -EMLINK;
	return count ? 0 : -ENOKEY;
}

static int replace(struct peers *peers, const struct contact_change *change, const struct peer *old)
{
	const struct peer *known = peers_find_key(peers, &change->key);
	int err = find_computer(peers, change->computer, &old);

	if (err || old == known)
		return err;
	if (known)
		peers_remove(peers, old);
	else
		peers->list[old - peers->list].key = change->key;
	return 0;
}

static int give_key(struct peers *peers, struct contact_change *change, const struct peer *contact)
{
	const struct peer *known = peers_find_key(peers, &change->key);
	const bool creates = change->action == CONTACT_CREATE;
	const bool has_it = is_one_contact(known, contact);
	int err = creates && !has_it ? check_new_name(peers, change, change->name, NULL) : 0;

	if (err)
		return err;
	if (known && !has_it)
		return refuse(change, -EALREADY, known->name);
	if (change->action == CONTACT_REPLACE)
		return replace(peers, change, contact);
	if (has_it)
		return 0;
	return peers_append(peers, &change->key, creates ? change->name : contact->stored_name);
}

static int rename_contact(struct peers *peers, struct contact_change *change, struct peer contact)
{
	int err = check_new_name(peers, change, change->new_name, &contact);

	for (size_t i = 0; !err && i < peers->count; i++)
		if (is_one_contact(&peers->list[i], &contact))
			peers_set_name(&peers->list[i], change->new_name);
	return err;
}

static int forget(struct peers *peers, const char *computer, const struct peer *peer)
{
	const struct peer contact = *peer;
	int err = computer ? find_computer(peers, computer, &peer) : 0;

	for (size_t i = peers->count; !err && i--;)
		if (is_one_contact(&peers->list[i], &contact) &&
		    is_meant(&peers->list[i], computer))
			peers_remove(peers, &peers->list[i]);
	return err;
}

int contacts_change(struct peers *peers, struct contact_change *change)
{
	const struct peer *contact = peers_find_name(peers, change->name);

	if (!contact)
		return change->action == CONTACT_CREATE ? give_key(peers, change, NULL) : -ENOENT;
	if (change->action == CONTACT_RENAME)
		return rename_contact(peers, change, *contact);
	if (change->action == CONTACT_FORGET)
		return forget(peers, change->computer, contact);
	return give_key(peers, change, contact);
}
