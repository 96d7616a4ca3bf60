/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What every unit test needs: cmocka, and random numbers that repeat. */
#ifndef DOV_TESTS_UNIT_H
#define DOV_TESTS_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/util.h"

/* The sequence is fixed unless $DOV_SEED names another. The first call prints the seed. */
uint32_t unit_random(void);
/* From 0 to @limit - 1. */
uint32_t unit_below(uint32_t limit);
void unit_fill(void *bytes, size_t size);

#endif
