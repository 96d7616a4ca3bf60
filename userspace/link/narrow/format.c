// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "base/util.h"
#include "link/narrow/format.h"

static const struct format_spec specs[NARROW_MODE_COUNT] = {
	[MODE_700] = {
		.shape = { 80, 3, 14 },
		.header = "22121023010230",
		.filter_q12 = { 2052, 1260, 0, -312, 0, 95, 0, -21, 0 },
		.rate = CONV_THIRD,
		.stride = 163,
		.header_match_q8 = 54,
	},
	[MODE_1200] = {
		.shape = { 40, 1, 12, { 4, [9] = 3, 5, 6 } },
		.header = "233001032110",
		.filter_q12 = { 2772, 1075, -504, 24, 143, -88, 7, 16, -12 },
		.rate = CONV_THIRD,
		.stride = 137,
		.header_match_q8 = 76,
	},
	[MODE_2400] = {
		.shape = { 20, 1, 8 },
		.header = "01110200",
		.rate = CONV_THIRD,
		.stride = 189,
		.header_match_q8 = 104,
	},
	[MODE_3200] = {
		.shape = { 20, 1, 9 },
		.header = "010003123",
		.rate = CONV_HALF,
		.stride = 103,
		.header_match_q8 = 112,
	},
	[MODE_PAPER_LOW] = {
		.shape = { 20, 1, CODEBOOK_HARMONICS },
		.header = "31013220132121111321033300123020",
		.codebook = CODEBOOK_64,
		.header_match_q8 = 72,
	},
	[MODE_PAPER_HIGH] = {
		.shape = { 20, 1, CODEBOOK_HARMONICS },
		.header = "32201211221031300232111000230210",
		.codebook = CODEBOOK_4096,
		.header_match_q8 = 72,
	},
};

const struct format_spec *format_spec(enum mode_id id)
{
	return &specs[id];
}

void format_init(struct format *format, enum mode_id id)
{
	const struct format_spec *spec = &specs[id];
	const int slots = strlen(spec->header);
	uint8_t digits[HEADER_MAX_SLOTS];

	format->id = id;
	format->mode = mode_get(id);
	format->spec = spec;
	waveform_init(&format->wave, &spec->shape, format->mode->frame_ticks);
	for (int i = 0; i < slots; i++)
		digits[i] = spec->header[i] - '0';
	header_init(&format->header, &format->wave, digits, slots / spec->shape.harmonics,
		    spec->header_match_q8);
}

void format_filter(const int16_t *taps_q12, const int16_t *in, int16_t *out, int count)
{
	for (int n = 0; n < count; n++) {
		int32_t sum = taps_q12[0] * in[n];

		for (int i = 1; i <= FORMAT_FILTER_REACH; i++)
			sum += taps_q12[i] * (in[n - i] + in[n + i]);
		out[n] = saturate16(fixed_round(sum, 12));
	}
}
