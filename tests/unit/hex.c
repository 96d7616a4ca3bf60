// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/text.h"
#include "unit/hex.h"
#include "unit/unit.h"

size_t hex_decode(void *bytes, const char *hex)
{
	size_t size = strlen(hex) / 2;

	assert_in_range(size, 0, HEX_MAX_BYTES);
	assert_true(text_from_hex(bytes, hex, size));
	return size;
}

void assert_hex_equal(const void *bytes, const char *hex)
{
	uint8_t expected[HEX_MAX_BYTES];
	size_t size = hex_decode(expected, hex);

	assert_memory_equal(bytes, expected, size);
}
