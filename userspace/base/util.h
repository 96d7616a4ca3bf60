/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The few definitions that every folder uses. */
#ifndef DOV_BASE_UTIL_H
#define DOV_BASE_UTIL_H

#include <stdint.h>

/* Everything from call/ down runs at this rate, in Hz, and its only clock is the sample count. */
#define SAMPLE_RATE 8000
#define MS_TO_SAMPLES(ms) ((ms) * (SAMPLE_RATE / 1000))

#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))
#define DIV_ROUND_UP(n, d) (((n) + (d)-1) / (d))

/* These evaluate their arguments more than once. */
#ifndef MIN
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#endif
#define CLAMP(x, low, high) MIN(MAX(x, low), high)

static inline int16_t saturate16(int32_t x)
{
	return (int16_t)CLAMP(x, INT16_MIN, INT16_MAX);
}

#endif
