/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Fixed-point arithmetic. A name that ends in _qN holds its value times 2^N. */
#ifndef DOV_MODEM_FIXED_H
#define DOV_MODEM_FIXED_H

#include <stdint.h>

/* One harmonic's complex value in one symbol. */
struct iq {
	int16_t re, im;
};

static inline int64_t iq_power(struct iq z)
{
	return (int64_t)z.re * z.re + (int64_t)z.im * z.im;
}

/* Angles count this many steps to the turn. Every symbol's length divides it. */
#define FIXED_TURN 1280

/* @x / 2^@bits, to the nearest. */
static inline int64_t fixed_round(int64_t x, int bits)
{
	return (x + (1 << (bits - 1))) >> bits;
}

/* The cosine and sine of any @angle, in Q14. */
struct iq fixed_phasor(int angle);

/* The square root, rounded down. */
uint32_t fixed_sqrt(uint64_t x);

/* The natural logarithm of @x / @y. Neither may be zero. */
int fixed_log_q12(uint64_t x, uint64_t y);

/* The same for two powers, in dB. */
static inline int fixed_db_q8(uint64_t x, uint64_t y)
{
	const int64_t db_per_nat_q12 = 17789;

	return fixed_round(fixed_log_q12(x, y) * db_per_nat_q12, 16);
}

#endif
