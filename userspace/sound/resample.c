// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <speex/speex_resampler.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "sound/resample.h"

/* These delay the sound by 3 and 2 ms. The line needs the wider band, for its 3200 Hz harmonic. */
#define LINE_QUALITY 3
#define VOICE_QUALITY 2
/* speexdsp overflows when it changes a ratio whose terms are above 65535. */
#define RATIO_TERM 60000

struct resampler {
	SpeexResamplerState *speex;
	enum stream_role role;
	struct sound_format format;
	double rounding; /* what the last ratio left out, to be made up by the next */
};

static void set_ratio(struct resampler *resampler, uint32_t device, uint32_t engine)
{
	uint32_t rate = resampler->format.rate;

	if (stream_is_input(resampler->role))
		speex_resampler_set_rate_frac(resampler->speex, device, engine, rate, SOUND_RATE);
	else
		speex_resampler_set_rate_frac(resampler->speex, engine, device, SOUND_RATE, rate);
}

struct resampler *resampler_create(enum stream_role role, struct sound_format format)
{
	struct resampler *resampler = calloc(1, sizeof(*resampler));
	int quality = stream_is_line(role) ? LINE_QUALITY : VOICE_QUALITY;

	if (!resampler)
		return NULL;
	resampler->role = role;
	resampler->format = format;
	resampler->speex = speex_resampler_init(1, SOUND_RATE, SOUND_RATE, quality, NULL);
	if (!resampler->speex) {
		free(resampler);
		return NULL;
	}
	/*
	 * speexdsp's buffers only ever grow: let that happen now, and not on the audio thread. Its
	 * table is largest just below a ratio of 2, and its history at the highest ratio.
	 */
	set_ratio(resampler, RATIO_TERM - 1, RATIO_TERM / 2);
	resampler_set_drift(resampler, 20000);
	resampler_restart(resampler, format);
	return resampler;
}

void resampler_destroy(struct resampler *resampler)
{
	if (!resampler)
		return;
	speex_resampler_reset_mem(resampler->speex);
	speex_resampler_destroy(resampler->speex);
	free(resampler);
}

void resampler_restart(struct resampler *resampler, struct sound_format format)
{
	resampler->format = format;
	set_ratio(resampler, format.rate, SOUND_RATE);
	speex_resampler_reset_mem(resampler->speex);
}

void resampler_set_drift(struct resampler *resampler, double ppm)
{
	double ratio = (double)resampler->format.rate / SOUND_RATE;
	double engine = floor(RATIO_TERM / MAX(ratio, 1));
	double device = engine * ratio * (1 + ppm * 1e-6) + resampler->rounding;

	resampler->rounding = device - round(device);
	set_ratio(resampler, (uint32_t)round(device), (uint32_t)engine);
}

static size_t convert(struct resampler *resampler, const int16_t *in, size_t count, int16_t *out,
		      size_t room)
{
	uint32_t taken = count, given = room;

	if (stream_is_line(resampler->role) && resampler->format.rate == SOUND_RATE) {
		given = MIN(count, room);
		memcpy(out, in, given * sizeof(*out));
	} else {
		speex_resampler_process_int(resampler->speex, 0, in, &taken, out, &given);
	}
	return given;
}

size_t resample_in(struct resampler *resampler, int16_t *frames, size_t count, int16_t *samples,
		   size_t room)
{
	size_t channels = resampler->format.channels;

	/* Channels past the first two are, as a rule, inputs with nothing plugged in. */
	for (size_t i = 0; channels > 1 && i < count; i++)
		frames[i] = (int16_t)((frames[i * channels] + frames[i * channels + 1]) / 2);
	return convert(resampler, frames, count, samples, room);
}

size_t resample_out(struct resampler *resampler, const int16_t *samples, size_t count,
		    int16_t *frames, size_t room)
{
	size_t channels = resampler->format.channels;
	size_t given = convert(resampler, samples, count, frames, room);

	for (size_t i = given; channels > 1 && i--;)
		for (size_t channel = channels; channel--;)
			frames[i * channels + channel] = frames[i];
	return given;
}
