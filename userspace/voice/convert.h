/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Converts sound between two rates, one a whole multiple of the other, with speexdsp. */
#ifndef DOV_VOICE_CONVERT_H
#define DOV_VOICE_CONVERT_H

#include <stddef.h>
#include <stdint.h>

struct convert;

/* Returns NULL when out of memory. Nothing is allocated afterwards. Equal rates make a copy. */
struct convert *convert_create(int from, int to);
/* Forgets first. Takes NULL too. */
void convert_destroy(struct convert *convert);

/* Turns @count samples, a whole number of milliseconds, into as many milliseconds in @out. */
void convert_process(struct convert *convert, const int16_t *in, size_t count, int16_t *out);

/* Overwrites the sound that speexdsp holds. */
void convert_forget(struct convert *convert);

#endif
