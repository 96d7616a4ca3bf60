// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/util.h"
#include "voice/locked.h"

static void (*tell_failure)(void);

void locked_on_failure(void (*tell)(void))
{
	tell_failure = tell;
}

void *locked_alloc(size_t size)
{
	const size_t page = sysconf(_SC_PAGESIZE);
	/* Locks do not nest, so no two blocks may share a page. */
	void *memory = aligned_alloc(page, DIV_ROUND_UP(size, page) * page);

	if (!memory)
		return NULL;
	if (mlock(memory, size) && tell_failure)
		tell_failure();
	return memset(memory, 0, size);
}

void locked_free(void *memory, size_t size)
{
	if (!memory)
		return;
	explicit_bzero(memory, size);
	munlock(memory, size);
	free(memory);
}
