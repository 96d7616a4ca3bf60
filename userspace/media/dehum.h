/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Takes steady tones out of a recording: mains hum with all its overtones, and whistles. It cuts
 * the peaks from the spectrum of about a second at a time, which a call could not wait for, and so
 * harms a signal far less than a filter would. It adds no delay.
 */
#ifndef DOV_MEDIA_DEHUM_H
#define DOV_MEDIA_DEHUM_H

#include "media/soundfile.h"

struct dehum;

/* For a @file that has just been selected at @rate. Returns NULL when out of memory. */
struct dehum *dehum_create(struct soundfile *file, int rate);
/* Takes NULL. */
void dehum_destroy(struct dehum *dehum);

/* As soundfile_read(). */
size_t dehum_read(struct dehum *dehum, int16_t *samples, size_t count);

/* Whether it has taken out, for some seconds on end, enough to have harmed a signal. */
bool dehum_found_hum(const struct dehum *dehum);

#endif
