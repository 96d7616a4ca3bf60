// SPDX-License-Identifier: GPL-2.0-or-later
#include "fec/crc.h"

uint8_t crc_8(const uint8_t *bytes, size_t size)
{
	uint8_t crc = 0xff;

	for (size_t i = 0; i < size; i++) {
		crc ^= bytes[i];
		for (int bit = 0; bit < 8; bit++)
			crc = crc << 1 ^ (crc >> 7) * 0x1d;
	}
	return crc ^ 0xff;
}

uint32_t crc_32(const uint8_t *bytes, size_t size)
{
	uint32_t crc = 0xffffffff;

	for (size_t i = 0; i < size; i++) {
		crc ^= bytes[i];
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (-(crc & 1) & 0xedb88320);
	}
	return ~crc;
}
