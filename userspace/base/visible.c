// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/visible.h"

#define ZERO_WIDTH_NON_JOINER 0x200c
#define ZERO_WIDTH_JOINER 0x200d
#define BRAILLE_BLANK 0x2800 /* a symbol to Unicode, and nothing to the eye */
#define FIRST_JOINING_SCRIPT 0x600 /* Arabic */

static bool is_hidden(int32_t c)
{
	const utf8proc_category_t category = utf8proc_category(c);

	return category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_CF ||
	       category == UTF8PROC_CATEGORY_ZL || category == UTF8PROC_CATEGORY_ZP ||
	       utf8proc_get_property(c)->ignorable || c == BRAILLE_BLANK;
}

static bool is_joiner(int32_t c)
{
	return c == ZERO_WIDTH_NON_JOINER || c == ZERO_WIDTH_JOINER;
}

/* Joiners shape Persian, Indic scripts and emoji, and a selector picks a symbol's form. */
static bool shapes_its_neighbour(int32_t before, int32_t c, const char *rest)
{
	if (before < FIRST_JOINING_SCRIPT || is_joiner(before))
		return false;
	if (is_joiner(c))
		return *rest;
	return utf8proc_category(c) == UTF8PROC_CATEGORY_MN && !is_hidden(before);
}

void visible_copy(char *to, size_t size, const char *from)
{
	size_t used = 0;

	for (int32_t before = 0, c; *from; before = c) {
		const utf8proc_ssize_t got = utf8proc_iterate((const uint8_t *)from, -1, &c);
		const size_t taken = got > 0 ? (size_t)got : 1;
		const bool shown =
			got > 0 && (!is_hidden(c) || shapes_its_neighbour(before, c, from + taken));
		const size_t length = shown ? taken : 1;

		if (used + length >= size)
			break;
		memcpy(to + used, shown ? from : "?", length);
		used += length;
		from += taken;
		if (!shown)
			c = '?';
	}
	to[used] = '\0';
}

/* For free(), or NULL. */
static char *fold(const char *text)
{
	char *folded = (char *)utf8proc_NFKC_Casefold((const uint8_t *)text), *to = folded;

	if (!folded)
		return NULL;
	for (const char *from = folded; *from; from++)
		if (*from != ' ' || (to != folded && from[1] && from[1] != ' '))
			*to++ = *from;
	*to = '\0';
	return folded;
}

bool visible_is_alike(const char *a, const char *b)
{
	char *folded_a = fold(a), *folded_b = fold(b);
	const bool alike = folded_a && folded_b ? !strcmp(folded_a, folded_b) : !strcmp(a, b);

	free(folded_a);
	free(folded_b);
	return alike;
}
