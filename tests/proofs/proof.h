/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the proofs share. CBMC tries every value of a function that has no body. */
#ifndef DOV_TESTS_PROOF_H
#define DOV_TESTS_PROOF_H

#include <stdbool.h>

unsigned int nondet_number(void);
#ifndef __CPROVER__
/* For the linters. */
void assume(bool condition);
void rule(bool holds, const char *name);
#else
#define assume __CPROVER_assume
#define rule __CPROVER_assert
#endif

/* From 0 to @limit - 1. */
static inline int any_below(unsigned int limit)
{
	const unsigned int number = nondet_number();

	assume(number < limit);
	return (int)number;
}

static inline bool either(void)
{
	return any_below(2);
}

#endif
