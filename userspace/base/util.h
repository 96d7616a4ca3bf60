/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The few definitions that every folder uses. */
#ifndef DOV_BASE_UTIL_H
#define DOV_BASE_UTIL_H

#include <stdbool.h>
#include <stdint.h>

/* Of a peer's name, with its NUL. */
#define PEER_NAME_SIZE 65
#define PEER_UNNAMED "(unknown)" /* is shown in place of one */
#define PEER_MAX_KEYS 8 /* under one name */
#define PEERS_MAX 2000 /* keys in all */

#define PRINTF_LIKE(n) __attribute__((format(printf, n, (n) + 1)))

#define MS_TO_SAMPLES(ms, rate) ((ms) * ((rate) / 1000))

#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))
#define DIV_ROUND_UP(n, d) (((n) + (d)-1) / (d))

/* These evaluate their arguments more than once. */
#ifndef MIN
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#endif
#ifndef CLAMP /* GLib has it too */
#define CLAMP(x, low, high) MIN(MAX(x, low), high)
#endif

/* Whether a bool that came as bytes from elsewhere may be read. */
static inline bool is_bool(const bool *value)
{
	return *(const unsigned char *)value <= 1;
}

static inline int16_t saturate16(int32_t x)
{
	return (int16_t)CLAMP(x, INT16_MIN, INT16_MAX);
}

#endif
