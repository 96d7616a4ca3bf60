// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "helper/log.h"

/* The line is put together first, so that those of two threads or programs do not mix. */
void log_line(const char *prefix, const char *format, va_list values)
{
	char text[2048];

	vsnprintf(text, sizeof(text), format, values);
	/* A name from a file must not be able to steer the terminal. */
	for (char *c = text; *c; c++)
		if ((unsigned char)*c < ' ' || *c == 0x7f)
			*c = '?';
	fprintf(stderr, "dov: %s%s\n", prefix, text);
}

void log_note(const char *format, ...)
{
	LOG_LINE("", format);
}

void log_warn(const char *format, ...)
{
	LOG_LINE("warning: ", format);
}

void log_error(const char *format, ...)
{
	LOG_LINE("", format);
}
