/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Memory for speech, kept out of swap as far as the limit on locked memory allows. */
#ifndef DOV_VOICE_LOCKED_H
#define DOV_VOICE_LOCKED_H

#include <stddef.h>

/* For the whole process: @tell, unless NULL, is called when memory could not be locked. */
void locked_on_failure(void (*tell)(void));

/* Returns zeroed memory, or NULL. */
void *locked_alloc(size_t size);
/* Wipes and frees what was allocated with that @size. Takes NULL. */
void locked_free(void *memory, size_t size);

#endif
