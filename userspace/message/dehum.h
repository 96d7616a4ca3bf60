/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Takes steady tones out of a recording: mains hum with all its overtones, and whistles. It cuts
 * the peaks from the spectrum of about a second at a time, which a call could not wait for, and so
 * harms a signal far less than a filter would. It adds no delay.
 */
#ifndef DOV_MESSAGE_DEHUM_H
#define DOV_MESSAGE_DEHUM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Gives fewer than @count samples only at the end. */
typedef size_t (*dehum_source_fn)(void *owner, int16_t *samples, size_t count);

struct dehum;

/* Returns NULL when out of memory. */
struct dehum *dehum_create(dehum_source_fn source, void *owner, int rate);
/* Takes NULL. */
void dehum_destroy(struct dehum *dehum);

/* As the source, without the hum. */
size_t dehum_read(struct dehum *dehum, int16_t *samples, size_t count);

/* Whether it has taken out, for some seconds on end, enough to have harmed a signal. */
bool dehum_found_hum(const struct dehum *dehum);

#endif
