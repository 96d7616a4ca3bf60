/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Why the list of peers was not changed, in words. */
#ifndef DOV_CONTROL_CONTACT_WORDS_H
#define DOV_CONTROL_CONTACT_WORDS_H

#include <stddef.h>

#include "base/util.h"

#define WORDS_NAME_RULE \
	"a name is 1 to 64 bytes of UTF-8 text on one line, with no invisible character or direction mark, and no space at either end"
_Static_assert(PEER_NAME_SIZE == 64 + 1, "the rule states the limit");

/* Explains an error of contacts_change(), about @name and with its @other, and what to do. */
void words_contact_refusal(char *text, size_t size, int err, const char *name, const char *other);

#endif
