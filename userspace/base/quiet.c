// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdio_ext.h>
#include <string.h>

#include "base/quiet.h"
#include "base/util.h"

/* The stream has no buffer, so each call of fprintf() comes here whole. */
static ssize_t filter(void *real, const char *text, size_t size)
{
	static const char *const starts[] = { "warning: ", "Warning: ", "Note: ",
					      "[src/libmpg123/" };

	for (size_t i = 0; i < ARRAY_SIZE(starts); i++)
		if (size >= strlen(starts[i]) && !memcmp(text, starts[i], strlen(starts[i])))
			return (ssize_t)size;
	return (ssize_t)fwrite(text, 1, size, real);
}

void quiet_libraries(void)
{
	FILE *filtered = fopencookie(stderr, "w", (cookie_io_functions_t){ .write = filter });

	if (!filtered)
		return;
	setbuf(filtered, NULL);
	/* Only the real stream is locked, so a dropped line never waits behind another thread's. */
	__fsetlocking(filtered, FSETLOCKING_BYCALLER);
	stderr = filtered;
}
