// SPDX-License-Identifier: GPL-2.0-or-later
/* Lines on standard error. */
#include <stdarg.h>
#include <stdio.h>

#include "cli/cli.h"

/* The line is put together first, so that those of two threads or programs do not mix. */
static void print_line(const char *prefix, const char *format, va_list values)
{
	char text[2048];

	vsnprintf(text, sizeof(text), format, values);
	/* A name from a file must not be able to steer the terminal. */
	for (char *c = text; *c; c++)
		if ((unsigned char)*c < ' ' || *c == 0x7f)
			*c = '?';
	fprintf(stderr, "dov: %s%s\n", prefix, text);
}

#define PRINT_LINE(prefix, format)                  \
	do {                                        \
		va_list values;                     \
                                                    \
		va_start(values, format);           \
		print_line(prefix, format, values); \
		va_end(values);                     \
	} while (0)

void cli_note(const char *format, ...)
{
	PRINT_LINE("", format);
}

void cli_warn(const char *format, ...)
{
	PRINT_LINE("warning: ", format);
}

enum cli_status cli_fail(const char *format, ...)
{
	PRINT_LINE("", format);
	return CLI_FAILED;
}

enum cli_status cli_wrong_call(const char *format, ...)
{
	PRINT_LINE("", format);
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
