// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * As much of cmocka's library as the cross-built tests call. Debian's own builds of it for ARM
 * would need a second architecture added to the whole system. The first failure ends the program.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "unit/unit.h"

void _assert_true(const LargestIntegralType result, const char *const expression,
		  const char *const file, const int line)
{
	if (result)
		return;
	printf("not ok - %s:%d: expected %s\n", file, line, expression);
	exit(1);
}

void _assert_int_equal(const LargestIntegralType a, const LargestIntegralType b,
		       const char *const file, const int line)
{
	_assert_true(a == b, "equal numbers", file, line);
}

void _assert_int_not_equal(const LargestIntegralType a, const LargestIntegralType b,
			   const char *const file, const int line)
{
	_assert_true(a != b, "different numbers", file, line);
}

void _assert_in_range(const LargestIntegralType value, const LargestIntegralType minimum,
		      const LargestIntegralType maximum, const char *const file, const int line)
{
	_assert_true(value >= minimum && value <= maximum, "a number in range", file, line);
}

void _assert_memory_equal(const void *const a, const void *const b, const size_t size,
			  const char *const file, const int line)
{
	_assert_true(!memcmp(a, b, size), "equal bytes", file, line);
}

static void run_fixture(CMFixtureFunction fixture, void **state)
{
	assert_true(!fixture || !fixture(state));
}

int _cmocka_run_group_tests(const char *group_name, const struct CMUnitTest *const tests,
			    const size_t num_tests, CMFixtureFunction group_setup,
			    CMFixtureFunction group_teardown)
{
	void *group_state = NULL;

	(void)group_name;
	printf("1..%zu\n", num_tests);
	run_fixture(group_setup, &group_state);
	for (size_t i = 0; i < num_tests; i++) {
		void *state = group_state ? group_state : tests[i].initial_state;

		run_fixture(tests[i].setup_func, &state);
		tests[i].test_func(&state);
		run_fixture(tests[i].teardown_func, &state);
		printf("ok %zu - %s\n", i + 1, tests[i].name);
	}
	run_fixture(group_teardown, &group_state);
	return 0;
}
