/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Names as a person sees them: with nothing in them that hides, or that steers the text around. */
#ifndef DOV_BASE_VISIBLE_H
#define DOV_BASE_VISIBLE_H

#include <stdbool.h>
#include <stddef.h>

/*
 * Copies any bytes as UTF-8, cut to fit. Controls, direction marks, invisible characters and
 * malformed bytes each become '?'. A joiner stays where a script or an emoji needs it.
 */
void visible_copy(char *to, size_t size, const char *from);

/* Whether they differ at most by case, composition, width, spacing and what is invisible. */
bool visible_is_alike(const char *a, const char *b);

#endif
