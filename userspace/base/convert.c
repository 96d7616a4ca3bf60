// SPDX-License-Identifier: GPL-2.0-or-later
#include <speex/speex_resampler.h>
#include <stdlib.h>
#include <string.h>

#include "base/convert.h"
#include "base/util.h"

/* speexdsp keeps twice its delay, and behind that up to 160 samples of the latest input. */
#define KEPT_INPUT 160

struct convert {
	SpeexResamplerState *speex;
	int from, to;
	bool copies;
};

struct convert *convert_create_with(int from, int to, enum convert_quality quality)
{
	struct convert *convert = malloc(sizeof(*convert));

	if (!convert)
		return NULL;
	*convert = (struct convert){ speex_resampler_init(1, from, to, quality, NULL), from, to,
				     from == to };
	if (convert->speex)
		return convert;
	free(convert);
	return NULL;
}

struct convert *convert_create(int from, int to)
{
	return convert_create_with(from, to, CONVERT_QUICK);
}

void convert_destroy(struct convert *convert)
{
	if (!convert)
		return;
	convert_forget(convert);
	speex_resampler_destroy(convert->speex);
	free(convert);
}

void convert_set_ratio(struct convert *convert, int from, int to)
{
	speex_resampler_set_rate(convert->speex, from, to);
	*convert = (struct convert){ convert->speex, from, to, false };
}

int convert_delay(const struct convert *convert)
{
	return convert->copies ? 0 : speex_resampler_get_input_latency(convert->speex);
}

void convert_skip_delay(struct convert *convert)
{
	speex_resampler_skip_zeros(convert->speex);
}

size_t convert_some(struct convert *convert, const int16_t *in, size_t *count, int16_t *out,
		    size_t room)
{
	uint32_t taken = *count, given = room;

	if (convert->copies) {
		taken = given = MIN(taken, given);
		memcpy(out, in, given * sizeof(*out));
	} else {
		speex_resampler_process_int(convert->speex, 0, in, &taken, out, &given);
	}
	*count = taken;
	return given;
}

void convert_process(struct convert *convert, const int16_t *in, size_t count, int16_t *out)
{
	convert_some(convert, in, &count, out, count * convert->to / convert->from);
}

/* speex_resampler_reset_mem() alone would leave the latest input behind the filter's memory. */
void convert_forget(struct convert *convert)
{
	static const int16_t silence[KEPT_INPUT];
	int16_t out[24 * KEPT_INPUT];
	size_t taken;

	for (int left = 2 * (convert_delay(convert) + KEPT_INPUT); left > 0; left -= (int)taken) {
		taken = KEPT_INPUT;
		convert_some(convert, silence, &taken, out, ARRAY_SIZE(out));
	}
	explicit_bzero(out, sizeof(out));
	speex_resampler_reset_mem(convert->speex);
}
