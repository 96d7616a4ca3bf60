// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "fec/spread.h"
#include "link/wide/format.h"
#include "modem/wide/qam.h"

#define SPEC(id) [(id)-WIDE_FIRST_MODE]

static const struct wide_spec specs[WIDE_MODE_COUNT] = {
	SPEC(MODE_6000) = {
		.loading = "24444444422222222222222222",
		.pilots = "11212",
		.fall_q15 = 32022,
		.cutoff = 5250,
		.rate = CONV_HALF,
		.stride = 195,
		.needed_bits = 350,
	},
	SPEC(MODE_7200) = {
		.loading = "2444444444222222222222222222222222",
		.pilots = "333001232",
		.fall_q15 = 32022,
		.cutoff = 6900,
		.rate = CONV_HALF,
		.stride = 245,
		.needed_bits = 410,
	},
	SPEC(MODE_9600) = {
		.loading = "2444444444442222222222222222222222222222222222222222222222",
		.pilots = "030230111110013200322",
		.fall_q15 = 32316,
		.envelope = WIDE_STEADY,
		.rate = CONV_THIRD,
		.stride = 395,
		.needed_bits = 570,
	},
	SPEC(MODE_12000) = {
		.loading = "4444444444444444222222222222222222222222222222222222222222",
		.pilots = "321312013331212131002",
		.fall_q15 = 32316,
		.envelope = WIDE_SWELL,
		.rate = CONV_THIRD,
		.stride = 423,
		.needed_bits = 690,
	},
	SPEC(MODE_16000) = {
		.loading = "4444444444444444444444444422222222222222222222222222222222",
		.pilots = "300220123323330101102",
		.fall_q15 = 32316,
		.envelope = WIDE_STEADY,
		.rate = CONV_HALF,
		.stride = 481,
		.needed_bits = 900,
	},
	SPEC(MODE_12000_NARROW) = {
		.loading = "666666666666666666",
		.pilots = "023033230",
		.fall_q15 = 32022,
		.rate = CONV_HALF,
		.stride = 289,
		.needed_bits = 630,
	},
	SPEC(MODE_7200_FULL) = {
		.loading = "2222222222222222222222222222222222222222222222222222222222",
		.pilots = "000132121202302221233",
		.fall_q15 = 32316,
		.rate = CONV_THIRD,
		.stride = 331,
		.needed_bits = 440,
	},
	SPEC(MODE_12000_STEADY) = {
		.loading = "4444444444444444222222222222222222222222222222222222222222",
		.pilots = "020111321122303032020",
		.fall_q15 = 32316,
		.envelope = WIDE_STEADY,
		.rate = CONV_THIRD,
		.stride = 423,
		.needed_bits = 690,
	},
};

static struct iq pilot_point(char digit)
{
	/* Each digit is a quarter turn on from the one before. */
	static const uint8_t bits[4][2] = { { 0, 0 }, { 1, 0 }, { 1, 1 }, { 0, 1 } };

	return qam_point(bits[digit - '0'], 2);
}

/* A mode's own pilots take the even harmonics above the common ones, and then the odd harmonics. */
static void place_pilots(struct wide_format *format)
{
	const char *digit = format->spec->pilots;

	for (int i = 0; i < WIDE_SYNC_PILOTS; i++)
		format->pilots[2 * i + 1] = pilot_point(WIDE_SYNC[i]);
	for (int first = 1; first >= 0; first--)
		for (int k = first; k < format->harmonics && *digit; k += 2)
			if (format->bits[k] && !format->pilots[k].re)
				format->pilots[k] = pilot_point(*digit++);
}

static void set_amplitudes(struct wide_format *format)
{
	int weight_q15[WIDE_MAX_HARMONICS];
	int64_t power_q30 = 0;

	for (int k = 0, fallen_q15 = 1 << 15; k < format->harmonics; k++) {
		weight_q15[k] = format->bits[k] ? fallen_q15 : 0;
		power_q30 += (int64_t)weight_q15[k] * weight_q15[k];
		fallen_q15 = fixed_round((int64_t)fallen_q15 * format->spec->fall_q15, 15);
	}
	for (int k = 0; k < format->harmonics; k++)
		format->amplitude_q15[k] =
			((int64_t)weight_q15[k] << 15) / fixed_sqrt(power_q30 / 2);
}

void wide_format_init(struct wide_format *format, enum mode_id id)
{
	const struct wide_spec *spec = &specs[id - WIDE_FIRST_MODE];

	*format = (struct wide_format){
		.id = id,
		.mode = mode_get(id),
		.spec = spec,
		.harmonics = strlen(spec->loading),
		.coded_bits = 8 * mode_get(id)->frame_bytes * (int)spec->rate,
	};
	for (int k = 0; k < format->harmonics; k++)
		format->bits[k] = spec->loading[k] - '0';
	place_pilots(format);
	set_amplitudes(format);
	for (int k = 0; k < format->harmonics; k++)
		format->sent_bits += format->bits[k] * (WIDE_SYMBOLS - wide_first_data(format, k));
	spread_places(format->coded_bits, format->sent_bits, spec->stride, format->places);
}

void wide_format_encode(const struct wide_format *format, const uint8_t *bytes,
			struct wide_slots *points)
{
	uint8_t white[CONV_MAX_BYTES], coded[CONV_MAX_CODED_BITS];
	/* The punctured bits land before the first place. */
	uint8_t places[1 + CONV_MAX_CODED_BITS], *bit = places + 1;

	memcpy(white, bytes, format->mode->frame_bytes);
	spread_whiten(white, format->mode->frame_bytes);
	conv_encode(format->spec->rate, white, format->mode->frame_bytes, coded);
	for (int i = 0; i < format->coded_bits; i++)
		bit[format->places[i]] = coded[i];

	memset(points, 0, sizeof(*points));
	memcpy(points->at[0], format->pilots, sizeof(format->pilots));
	for (int k = 0; k < format->harmonics; k++) {
		const int bits = format->bits[k];

		for (int m = wide_first_data(format, k); bits && m < WIDE_SYMBOLS; m++, bit += bits)
			points->at[m][k] = qam_point(bit, bits);
	}
}
