/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Converts between NARROW_RATE and the line's higher rates. It is flat up to 3600 Hz. */
#ifndef DOV_LINK_RESAMPLER_H
#define DOV_LINK_RESAMPLER_H

#include "link/mode.h"
#include "modem/matrix.h"

/* The filter reaches this many ticks either way. */
#define RESAMPLER_REACH 16
/* Work is done in groups of this many ticks. */
#define RESAMPLER_GROUP MATRIX_BAND
/* The ticks that are read for a group. */
#define RESAMPLER_SPAN (RESAMPLER_GROUP + 2 * RESAMPLER_REACH)

/* Each converts @ticks, a multiple of RESAMPLER_GROUP, and reads RESAMPLER_REACH past each end. */
void resampler_up(const int16_t *narrow, int ticks, int rate, int16_t *line);
void resampler_down(const int16_t *line, int ticks, int rate, int16_t *narrow);

#endif
