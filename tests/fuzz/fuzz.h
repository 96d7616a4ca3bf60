/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the fuzz targets share. Each defines the first two functions. */
#ifndef DOV_TESTS_FUZZ_H
#define DOV_TESTS_FUZZ_H

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/util.h"

struct input {
	const uint8_t *bytes;
	size_t size;
};

/*
 * Runs the code under test, and asserts what it promises. Returns whether the input was accepted.
 */
bool fuzz_one(struct input *input);
/* Calls fuzz_seed() for each input that the fuzzer is to start from. */
void fuzz_make_seeds(void);

/* Saves a seed. It must be accepted, which shows that the target gets past the first checks. */
void fuzz_seed(const void *bytes, size_t size);

/* These consume the input, and give zeros after its end. */
void input_take(struct input *input, void *bytes, size_t size);
unsigned int input_byte(struct input *input);

/* Random bytes that depend on nothing but the uint32_t at @state. */
void fuzz_random(void *state, void *bytes, size_t size);

#endif
