// SPDX-License-Identifier: GPL-2.0-or-later
#include <speex/speex_resampler.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "voice/convert.h"

/* It delays the sound by 16 samples of the lower rate. */
#define QUALITY 2
/* More than speexdsp keeps of its input, and a whole number of milliseconds at every rate. */
#define FLUSH_SAMPLES 480
#define MAX_RATIO 6

struct convert {
	SpeexResamplerState *speex; /* NULL if the rates are equal */
	int from, to;
};

struct convert *convert_create(int from, int to)
{
	struct convert *convert = calloc(1, sizeof(*convert));

	if (!convert)
		return NULL;
	convert->from = from;
	convert->to = to;
	if (from == to)
		return convert;
	convert->speex = speex_resampler_init(1, from, to, QUALITY, NULL);
	if (!convert->speex) {
		free(convert);
		return NULL;
	}
	return convert;
}

void convert_destroy(struct convert *convert)
{
	if (convert && convert->speex) {
		convert_forget(convert);
		speex_resampler_destroy(convert->speex);
	}
	free(convert);
}

void convert_process(struct convert *convert, const int16_t *in, size_t count, int16_t *out)
{
	uint32_t taken = count, given = count * convert->to / convert->from;

	if (convert->speex)
		speex_resampler_process_int(convert->speex, 0, in, &taken, out, &given);
	else
		memcpy(out, in, count * sizeof(*out));
}

/* speex_resampler_reset_mem() would leave the latest input behind the filter's memory. */
void convert_forget(struct convert *convert)
{
	static const int16_t silence[FLUSH_SAMPLES];
	int16_t out[MAX_RATIO * FLUSH_SAMPLES];

	convert_process(convert, silence, FLUSH_SAMPLES, out);
	explicit_bzero(out, sizeof(out));
}
