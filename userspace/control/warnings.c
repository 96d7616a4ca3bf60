// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/text.h"
#include "control/warnings.h"

#define LONGEST_CHARACTER 4

_Static_assert(WARNINGS <= WARNINGS_MAX, "every warning has a place in the report");

/* These reorder the text around them, or break the line: U+2028 to U+202E, U+2066 to U+2069. */
static bool steers_text(const char *character)
{
	return (strcmp(character, "\xe2\x80\xa8") >= 0 && strcmp(character, "\xe2\x80\xaf") < 0) ||
	       (strcmp(character, "\xe2\x81\xa5") > 0 && strcmp(character, "\xe2\x81\xaa") < 0);
}

/* Returns the length of the character that starts @text, or 0 if it is not fit to be shown. */
static size_t printable_length(const char *text)
{
	char character[LONGEST_CHARACTER + 1] = "";

	for (size_t length = 0; length < LONGEST_CHARACTER && text[length]; length++) {
		character[length] = text[length];
		if (text_is_printable(character))
			return steers_text(character) ? 0 : length + 1;
	}
	return 0;
}

static void tame(char to[WARNING_SUBJECT_SIZE], const char *from)
{
	size_t used = 0;

	while (*from) {
		/* The words put the subject in quotes, which it must not be able to leave. */
		size_t length = *from == '"' ? 0 : printable_length(from);
		const char *shown = length ? from : "?";

		length = length ? length : 1;
		if (used + length >= WARNING_SUBJECT_SIZE)
			break;
		memcpy(to + used, shown, length);
		used += length;
		from += length;
	}
}

bool warnings_set(struct warnings *warnings, enum warning warning, bool raised, const char *subject)
{
	const uint32_t bit = WARNING_BIT(warning);
	char tamed[WARNING_SUBJECT_SIZE] = "";

	if (raised && subject)
		tame(tamed, subject);
	if (raised == !!(warnings->raised & bit) && !strcmp(tamed, warnings->subjects[warning]))
		return false;
	warnings->raised = raised ? warnings->raised | bit : warnings->raised & ~bit;
	warnings->urgent &= warnings->raised;
	memcpy(warnings->subjects[warning], tamed, sizeof(tamed));
	return true;
}
