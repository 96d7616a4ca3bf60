// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/narrow/numbered.h"
#include "fec/spread.h"

/*
 * Writes each coded bit's place, and returns how many there are. The stride is near the golden
 * section of the frame and cycles through the harmonics, so every stretch of the code meets them
 * all and every part of the frame: neither a weak harmonic nor a lost packet makes a burst.
 */
static int find_places(const struct format *format, int16_t *places)
{
	const int coded = format->mode->frame_bytes * 8 * (int)format->spec->rate;

	spread_places(coded, 2 * format_data_slots(format), format->spec->stride, places);
	return coded;
}

void numbered_encode(const struct format *format, const uint8_t *bytes, uint8_t *digits)
{
	uint8_t coded[CONV_MAX_CODED_BITS], bits[2 * WAVEFORM_MAX_SLOTS] = { 0 };
	int16_t places[CONV_MAX_CODED_BITS];
	const int count = find_places(format, places), slots = format_data_slots(format);

	conv_encode(format->spec->rate, bytes, format->mode->frame_bytes, coded);
	for (int i = 0; i < count; i++)
		if (places[i] >= 0)
			bits[places[i]] = coded[i];
	/* Gray's code: the first bit makes digit_x() negative, the second digit_y(). */
	for (int i = 0; i < slots; i++)
		digits[i] = bits[2 * i] ^ (3 * bits[2 * i + 1]);
}

void numbered_decode(const struct format *format, struct conv_decoder *decoder, const int8_t *soft,
		     uint8_t *bytes)
{
	int8_t coded[CONV_MAX_CODED_BITS];
	int16_t places[CONV_MAX_CODED_BITS];
	const int count = find_places(format, places);

	for (int i = 0; i < count; i++)
		coded[i] = places[i] < 0 ? 0 : soft[places[i]];
	conv_decode(decoder, format->spec->rate, coded, format->mode->frame_bytes, bytes);
}
