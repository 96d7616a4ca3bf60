// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/visible.h"
#include "control/warnings.h"

_Static_assert(WARNINGS <= WARNINGS_MAX, "every warning has a place in the report");

/* The words put the subject in quotes, which it must not be able to leave. */
void warnings_tame(char to[WARNING_SUBJECT_SIZE], const char *from)
{
	visible_copy(to, WARNING_SUBJECT_SIZE, from);
	for (char *quote = to; (quote = strchr(quote, '"'));)
		*quote = '?';
}

bool warnings_set(struct warnings *warnings, enum warning warning, bool raised, const char *subject)
{
	const uint32_t bit = WARNING_BIT(warning);
	char tamed[WARNING_SUBJECT_SIZE] = "";

	if (raised && subject)
		warnings_tame(tamed, subject);
	if (raised == !!(warnings->raised & bit) && !strcmp(tamed, warnings->subjects[warning]))
		return false;
	warnings->raised = raised ? warnings->raised | bit : warnings->raised & ~bit;
	warnings->urgent &= warnings->raised;
	memcpy(warnings->subjects[warning], tamed, sizeof(tamed));
	return true;
}
