/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Takes mains hum and a steady offset out of the line. The notches cost the lowest harmonic a
 * little, so a line without them is left exactly as it is.
 */
#ifndef DOV_LINK_HUM_H
#define DOV_LINK_HUM_H

#include <stddef.h>
#include <stdint.h>

#define HUM_TONES 5

/* The fields are private. All zeros is a line without hum. */
struct hum {
	int counted; /* samples in the two sums */
	int32_t sum, magnitudes;
	int32_t low_level, level; /* their recent means */
	int hum_for, filter_for; /* windows */
	uint32_t turn_q32; /* of a tone of 1 Hz */
	struct hum_tone {
		int64_t re_q16, im_q16;
	} tones[HUM_TONES];
};

/* Works in place. Start afresh when the @rate changes. */
void hum_remove(struct hum *hum, int rate, int16_t *samples, size_t count);

#endif
