// SPDX-License-Identifier: GPL-2.0-or-later
#include "fec/spread.h"

void spread_whiten(uint8_t *bytes, int size)
{
	uint8_t mask = 0;

	for (int i = 0; i < size; i++) {
		mask = mask * 109 + 57;
		bytes[i] ^= mask;
	}
}

void spread_places(int coded, int sent, int stride, int16_t *places)
{
	for (int i = 0, due = 0, place = 0; i < coded; i++) {
		due += sent;
		if (due < coded) {
			places[i] = -1;
			continue;
		}
		due -= coded;
		places[i] = place;
		place += place + stride < sent ? stride : stride - sent;
	}
}
