/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Conversion between sample rates, flat to 90 % of the narrower band. */
#ifndef DOV_LAB_RATE_H
#define DOV_LAB_RATE_H

#include "lab/sound.h"

/* To or from 8 kHz. Between higher rates it is less. */
#define RATE_DELAY_MS 8

struct rate;

struct rate *rate_create(int from_hz, int to_hz);
void rate_destroy(struct rate *rate);

/* Appends to @out. */
void rate_convert(struct rate *rate, const int16_t *in, size_t count, struct sound *out);

#endif
