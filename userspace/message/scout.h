/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Finds an opening in a recording whose clock may be off by more than the link can follow. It has a
 * receiver for each of many speeds, and runs them only where a cheap test has spotted a signal.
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

#define SCOUT_GUESSES 2

/*
 * Writes guesses at how much too long the opening's frames were, the likeliest first. Returns their
 * number, which is 0 if there was no opening.
 */
int scout_result(const struct scout *scout, int clocks_ppm[SCOUT_GUESSES]);

/* Whether there was an opening, or else something like a voiced signal. */
bool scout_saw_signal(const struct scout *scout);

#endif
