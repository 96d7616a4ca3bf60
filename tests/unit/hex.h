/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Test vectors as standards print them. */
#ifndef DOV_TESTS_HEX_H
#define DOV_TESTS_HEX_H

#include <stddef.h>

#define HEX_MAX_BYTES 128

/* Returns the number of bytes. */
size_t hex_decode(void *bytes, const char *hex);

/* Asserts that @bytes starts with those that @hex spells. */
void assert_hex_equal(const void *bytes, const char *hex);

#endif
