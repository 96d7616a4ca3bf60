// SPDX-License-Identifier: GPL-2.0-or-later
/* The errors with which a command ends. */
#include <stdio.h>

#include "cli/cli.h"

enum cli_status cli_fail(const char *format, ...)
{
	LOG_LINE("", format);
	return CLI_FAILED;
}

enum cli_status cli_wrong_call(const char *format, ...)
{
	LOG_LINE("", format);
	return CLI_WRONG_CALL;
}

enum cli_status cli_unknown(const char *where, const char *what, const char *word,
			    const char *const *choices, size_t count)
{
	char list[512] = "";
	size_t used = 0;

	for (size_t i = 0; i < count && used < sizeof(list); i++)
		used += snprintf(list + used, sizeof(list) - used, "%s%s", i ? ", " : "",
				 choices[i]);
	return cli_wrong_call("%s%sunknown %s '%.100s'; the choices are: %s", where ? where : "",
			      where ? ": " : "", what, word, list);
}
