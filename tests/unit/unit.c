// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "unit.h"

uint32_t unit_random(void)
{
	static bool seeded;

	if (!seeded) {
		const char *text = getenv("DOV_SEED");
		long seed = text ? strtol(text, NULL, 0) : 1;

		printf("# DOV_SEED=%ld\n", seed);
		srand48(seed);
		seeded = true;
	}
	return (uint32_t)mrand48();
}

uint32_t unit_below(uint32_t limit)
{
	return (uint64_t)unit_random() * limit >> 32;
}

void unit_fill(void *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		((uint8_t *)bytes)[i] = unit_random() >> 24;
}
