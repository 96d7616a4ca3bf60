/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Small things that the whole lab uses. */
#ifndef DOV_LAB_SUPPORT_H
#define DOV_LAB_SUPPORT_H

#include <stddef.h>
#include <stdint.h>

#define FULL_SCALE 32768.0

/* Returns @allocated, or ends the program if it is NULL. */
void *must(void *allocated) __attribute__((returns_nonnull));

/* printf() into memory, which the caller frees. */
char *format(const char *pattern, ...) __attribute__((format(printf, 1, 2)));

/* From the least up. None may be NAN. */
void sort_numbers(double *numbers, size_t count);

/* Random numbers that repeat: any value of the state is a seed. */
uint64_t random_next(uint64_t *state);
/* From 0 up to, but not including, 1. */
double random_uniform(uint64_t *state);
/* Mean 0, variance 1. */
double random_normal(uint64_t *state);
void random_fill(uint64_t *state, uint8_t *bytes, size_t size);

#endif
