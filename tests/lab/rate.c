// SPDX-License-Identifier: GPL-2.0-or-later
#include <speex/speex_resampler.h>
#include <stdlib.h>

#include "base/util.h"
#include "lab/rate.h"
#include "lab/support.h"

/* A filter of 128 samples at the lower rate, with its stop band 100 dB down. */
#define QUALITY 7

struct rate {
	SpeexResamplerState *speex; /* NULL between equal rates */
};

struct rate *rate_create(int from_hz, int to_hz)
{
	struct rate *rate = must(calloc(1, sizeof(*rate)));

	if (from_hz != to_hz)
		rate->speex = must(speex_resampler_init(1, from_hz, to_hz, QUALITY, NULL));
	return rate;
}

void rate_destroy(struct rate *rate)
{
	if (rate->speex)
		speex_resampler_destroy(rate->speex);
	free(rate);
}

void rate_convert(struct rate *rate, const int16_t *in, size_t count, struct sound *out)
{
	if (!rate->speex) {
		sound_append(out, in, count);
		return;
	}
	while (count) {
		int16_t block[4096];
		uint32_t taken = MIN(count, 256), given = ARRAY_SIZE(block);

		speex_resampler_process_int(rate->speex, 0, in, &taken, block, &given);
		sound_append(out, block, given);
		in += taken;
		count -= taken;
	}
}
