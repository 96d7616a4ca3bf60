/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Finds an opening in a recording whose clock is off by more than the link can follow, by listening
 * at many speeds at once. That costs as many searches, so it is for when the plain one has failed.
 */
#ifndef DOV_MESSAGE_SCOUT_H
#define DOV_MESSAGE_SCOUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct scout;

/* Returns NULL when out of memory. Nothing is allocated afterwards. */
struct scout *scout_create(void);
/* Takes NULL. */
void scout_destroy(struct scout *scout);

/* Takes any number of samples at NARROW_RATE. Returns false once an opening has gone by. */
bool scout_push(struct scout *scout, const int16_t *samples, size_t count);

/* Returns whether there was an opening, and if so by how much its frames were too long. */
bool scout_result(const struct scout *scout, int *clock_ppm);

#endif
