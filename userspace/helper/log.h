/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Lines on standard error, each of which starts with "dov: ". */
#ifndef DOV_HELPER_LOG_H
#define DOV_HELPER_LOG_H

#include <stdarg.h>

#include "base/util.h"

PRINTF_LIKE(1) void log_note(const char *format, ...);
PRINTF_LIKE(1) void log_warn(const char *format, ...);
PRINTF_LIKE(1) void log_error(const char *format, ...);

/* For another function that takes a @format and its values. */
void log_line(const char *prefix, const char *format, va_list values);
#define LOG_LINE(prefix, format)                  \
	do {                                      \
		va_list values;                   \
                                                  \
		va_start(values, format);         \
		log_line(prefix, format, values); \
		va_end(values);                   \
	} while (0)

#endif
