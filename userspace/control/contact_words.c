// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/visible.h"
#include "control/contact_words.h"

void words_contact_refusal(char *text, size_t size, int err, const char *name, const char *other)
{
	char shown[2 * PEER_NAME_SIZE];

	visible_copy(shown, sizeof(shown), name);
	switch (err) {
	case -EINVAL:
		snprintf(text, size, WORDS_NAME_RULE);
		break;
	case -EEXIST:
		snprintf(
			text, size,
			"'%s' is already the name of another key, so this may be someone else; choose another name, or if you are sure that it is the same person, use 'dov trust' with --add or --replace",
			shown);
		break;
	case -EADDRINUSE:
		snprintf(text, size, "'%s' could be mistaken for '%s', %s; choose another name",
			 shown, other,
			 strcmp(other, PEER_UNNAMED) ? "which is in the list" :
						       "which stands for no name");
		break;
	case -EALREADY:
		snprintf(text, size,
			 "this peer is already trusted as '%s'; 'dov rename' changes a name",
			 other);
		break;
	case -ENOENT:
		snprintf(text, size, "no peer is named '%s'; 'dov peers' lists them", shown);
		break;
	case -ENOKEY:
		snprintf(text, size,
			 "no key of '%s' starts with those digits; 'dov peers' lists them", shown);
		break;
	case -EMLINK:
		snprintf(
			text, size,
			"'%s' has several computers; choose one with --computer and enough of its key, as 'dov peers' lists it",
			shown);
		break;
	case -ENOSPC:
		snprintf(text, size,
			 "the list holds at most %d peers, and is full; 'dov forget' makes room",
			 PEERS_MAX);
		break;
	case -EDQUOT:
		snprintf(
			text, size,
			"a name holds at most %d computers; replace or forget one of those of '%s'",
			PEER_MAX_KEYS, shown);
		break;
	default:
		snprintf(text, size, "the list of peers cannot be changed: %s", strerror(-err));
	}
}
