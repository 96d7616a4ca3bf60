/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Takes mains hum, rumble and a steady offset out of a line at NARROW_RATE. The filter bends the
 * lowest harmonics a little, so a line without them is left exactly as it is.
 */
#ifndef DOV_LINK_HUM_H
#define DOV_LINK_HUM_H

#include <stddef.h>
#include <stdint.h>

#define HUM_SECTIONS 2

/* The fields are private. All zeros is a line without hum. */
struct hum {
	int counted; /* samples in the two sums */
	int32_t sum, magnitudes;
	int32_t low_level, level; /* their recent means */
	int hum_for, filter_for; /* windows */
	struct hum_section {
		int32_t in_q8[2], out_q8[2];
	} sections[HUM_SECTIONS];
};

/* Works in place. */
void hum_remove(struct hum *hum, int16_t *samples, size_t count);

#endif
