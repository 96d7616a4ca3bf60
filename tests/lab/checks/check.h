/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the lab's cmocka tests share. Each is built twice, for `make test` and `make test-full`. */
#ifndef DOV_LAB_CHECKS_CHECK_H
#define DOV_LAB_CHECKS_CHECK_H

#include "unit/unit.h"

#ifdef FULL_TEST
#define QUICK_OR_FULL(quick, full) (full)
#else
#define QUICK_OR_FULL(quick, full) (quick)
#endif

/* Fails with a message in the manner of printf(), which cmocka's TAP output keeps. */
#define expect(condition, ...)                           \
	do {                                             \
		if (!(condition)) {                      \
			print_message("# " __VA_ARGS__); \
			print_message("\n");             \
			fail();                          \
		}                                        \
	} while (0)

#endif
