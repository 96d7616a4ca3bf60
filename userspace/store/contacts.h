/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rules for changing the list of peers. A contact is a name, with the keys of its computers. */
#ifndef DOV_STORE_CONTACTS_H
#define DOV_STORE_CONTACTS_H

#include "store/peers.h"

enum contact_action {
	CONTACT_CREATE, /* a new name for the key */
	CONTACT_ADD, /* the key joins those of the name */
	CONTACT_REPLACE, /* the key takes the place of one of them */
	CONTACT_RENAME,
	CONTACT_FORGET,
};

struct contact_change {
	enum contact_action action;
	const char *name;
	struct key key;
	const char *new_name; /* to rename */
	/* To replace or forget: the first hexadecimal digits of one key of the name, or NULL. */
	const char *computer;
	char other[PEER_NAME_SIZE]; /* given back: the name that stands in the way */
};

/*
 * Returns 0, also if the list was already so. Or it changes nothing and returns
 *   -EINVAL      the new name is not valid
 *   -EEXIST      it is another contact's
 *   -EADDRINUSE  it looks like the @other name, or like PEER_UNNAMED
 *   -EALREADY    the key has the @other name
 *   -ENOENT      no contact has the name
 *   -ENOKEY      it has no such computer
 *   -EMLINK      it has several that could be meant
 * or an error of peers_append().
 */
int contacts_change(struct peers *peers, struct contact_change *change);

/* Whether a name fits, hides nothing, and comes back from the file as it went in. */
bool contacts_name_is_valid(const char *name);

#endif
